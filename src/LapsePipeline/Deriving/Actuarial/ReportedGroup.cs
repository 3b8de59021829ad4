using LapsePipeline.Fitting;
using LapsePipeline.Grouping;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>A group that experience, assumptions and persistency are given for.</summary>
/// <param name="Factors">The positions of those that its label names.</param>
/// <param name="Levels">One for each of them.</param>
internal sealed record ReportedGroup(
    string Label,
    int[] Factors,
    int[] Levels,
    IReadOnlyList<SegmentCell> Cells
)
{
    public bool IsEveryone => Factors.Length == 0;

    /// <summary>Whether the reference table has rates for all of its policies.</summary>
    public bool HasReference { get; } = Cells.All(cell => cell.Reference is not null);

    public static ReportedGroup Everyone(IReadOnlyList<SegmentCell> cells) =>
        new(GroupedBook.Baseline, Factors: [], Levels: [], cells);

    /// <summary>
    /// Everyone, each level of each factor, and the groups of the chosen model and the basis.
    /// </summary>
    public static IEnumerable<ReportedGroup> Of(
        SegmentFits segment,
        IReadOnlyList<SegmentCell> cells
    ) => Views(segment).SelectMany(view => By(view, segment.Book.Factors, cells));

    /// <summary>Groups that hold each of some cells once.</summary>
    /// <param name="view">The positions of the factors to group by.</param>
    public static IEnumerable<ReportedGroup> By(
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
            view,
            group.Key,
            group.Value
        ));
    }

    private static IEnumerable<int[]> Views(SegmentFits segment)
    {
        yield return [];
        foreach (var factor in segment.Book.Factors.Own)
            yield return [factor];

        var ofModel = segment.ChosenFactors;
        if (ofModel.Length > 1)
            yield return ofModel;
        if (
            segment.Book.Plan.BasisFactors is { Length: > 1 } ofBasis
            && !ofBasis.SequenceEqual(ofModel)
        )
            yield return ofBasis;
    }
}
