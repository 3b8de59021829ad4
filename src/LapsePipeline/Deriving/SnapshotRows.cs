using System.Text.Json;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving;

/// <summary>The models of a segment that can be asked for later.</summary>
internal static class SnapshotRows
{
    public static IEnumerable<SnapshotRow> Of(SegmentFits segment)
    {
        foreach (var fit in segment.Fits.Where(segment.KeepsSnapshotOf))
        {
            if (fit.Model.Snapshot is not { } snapshot)
                continue;

            var scope = segment.ScopeOf(fit) with
            {
                GroupsWithoutLapses = fit.GroupsWithoutLapses(),
            };
            yield return Row(fit.Key, scope, snapshot);
        }

        foreach (var distribution in segment.Book.Plan.Distributions)
        {
            var key = new ModelKey(
                segment.Segment.Label,
                SnapshotRow.OverallCurve,
                distribution.Name
            );
            if (segment.OverallModel(distribution).Snapshot is { } snapshot)
                yield return Row(key, segment.ScopeOfOverall(distribution), snapshot);
        }
    }

    private static SnapshotRow Row(ModelKey key, FitScope scope, ModelSnapshot snapshot) =>
        new()
        {
            Key = key,
            ScopeJson = JsonSerializer.Serialize(scope, Json.Settings),
            Curves = snapshot.ToBytes(),
        };
}
