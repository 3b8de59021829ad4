using System.Text.Json;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Results;

/// <summary>Reads a run's models from model_snapshots.</summary>
internal sealed class SnapshotSource(ResultStore store, Run run) : IModelSource
{
    // The whole book's are kept, since every thin segment borrows from them.
    private readonly Dictionary<ModelKey, RestoredFit?> _ofWholeBook = [];

    public RestoredFit? Find(ModelKey key)
    {
        if (key.Segment != Segment.All)
            return Read(key);

        if (!_ofWholeBook.ContainsKey(key))
            _ofWholeBook[key] = Read(key);
        return _ofWholeBook[key];
    }

    public RestoredFit? Overall(string segment, string distribution) =>
        Find(new ModelKey(segment, SnapshotRow.OverallCurve, distribution));

    private RestoredFit? Read(ModelKey key)
    {
        if (store.Rows<SnapshotRow>(run.RunId, key: key) is not [var row])
            return null;

        var mayBorrow = key.Segment != Segment.All && StudyPlan.IsFlexible(key.Distribution);
        var lender = mayBorrow ? Find(key with { Segment = Segment.All }) : null;
        try
        {
            var scope = JsonSerializer.Deserialize<FitScope>(row.ScopeJson, Json.Settings)
                ?? throw new InvalidDataException("It has no scope.");
            return new RestoredFit(ModelSnapshot.FromBytes(row.Curves, lender?.Curves), scope);
        }
        catch (Exception error) when (error is InvalidDataException or JsonException)
        {
            throw LapseException.Failed(
                $"Run {run.RunId}'s stored model {key.Model} ({key.Distribution}) "
                    + $"of {key.Segment} cannot be read. "
                    + $"Make it again with 'lapse run --force --cut-off {run.CutOff}'.",
                error.Message
            );
        }
    }
}
