using LapsePipeline.Fitting;
using LapsePipeline.Grouping;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>A group that experience, assumptions and persistency are given for.</summary>
/// <param name="Factors">How many its label names.</param>
internal sealed record ReportedGroup(string Label, int Factors, IReadOnlyList<SegmentCell> Cells)
{
    /// <summary>Whether the reference table has rates for all of its policies.</summary>
    public bool HasReference { get; } = Cells.All(cell => cell.Reference is not null);

    /// <summary>Everyone, each level of each factor, and the chosen model's groups.</summary>
    public static IEnumerable<ReportedGroup> Of(
        SegmentFits segment,
        IReadOnlyList<SegmentCell> cells
    ) => Views(segment).SelectMany(view => By(view, segment.Book.Factors, cells));

    private static IEnumerable<int[]> Views(SegmentFits segment)
    {
        var factors = segment.Book.Factors;
        var ofChosenModel = segment.Chosen?.Plan.Factors.Where(factors.IsOwn).ToArray() ?? [];
        yield return [];
        foreach (var factor in factors.Own)
            yield return [factor];

        if (ofChosenModel.Length > 1)
            yield return ofChosenModel;
    }

    private static IEnumerable<ReportedGroup> By(
        int[] view,
        StudyFactors factors,
        IReadOnlyList<SegmentCell> cells
    )
    {
        var groups = new SortedDictionary<int[], List<SegmentCell>>(Level.GroupOrder);
        foreach (var cell in cells)
        {
            var levels = Array.ConvertAll(view, factor => cell.Levels[factor]);
            groups.TryAdd(levels, []);
            groups[levels].Add(cell);
        }

        return groups.Select(group => new ReportedGroup(
            factors.Label(view, group.Key),
            view.Length,
            group.Value
        ));
    }
}
