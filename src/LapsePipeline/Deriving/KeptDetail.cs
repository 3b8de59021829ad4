using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Settings;

namespace LapsePipeline.Deriving;

/// <summary>Which of a segment's fits and groups get rows, by Study.Detail.</summary>
internal static class KeptDetail
{
    public static bool IsFull(this SegmentFits segment) =>
        segment.Book.Plan.Study.Detail == Detail.Full;

    /// <summary>
    /// A summary keeps everyone, single levels and the chosen model's groups. They have medians
    /// under every fit, so that the range of a far median lacks no rival.
    /// </summary>
    public static bool KeepsGroupsOf(this SegmentFits segment, ModelTable table) =>
        segment.IsFull() || table.Factors.Length <= 1 || table == segment.Chosen?.Table;

    /// <summary>
    /// A summary keeps the other figures of a curve for the chosen fit, and for the fits of one
    /// factor or none under the chosen distribution.
    /// </summary>
    public static bool KeepsCurvesOf(this SegmentFits segment, Fit fit)
    {
        var hasChosenDistribution = fit.Key.Distribution == segment.Chosen?.Key.Distribution;
        return segment.IsFull()
            || fit == segment.Chosen
            || (hasChosenDistribution && fit.Plan.Factors.Length <= 1);
    }

    /// <summary>
    /// Every fit that has medians can be predicted from. So can those of the whole book that may
    /// have lent their shape to a segment.
    /// </summary>
    public static bool KeepsSnapshotOf(this SegmentFits segment, Fit fit) =>
        segment.KeepsGroupsOf(fit.Table) || (fit.IsFlexible && segment.IsWholeBook());

    /// <summary>
    /// Monthly counts are kept behind the flexible curves that are kept and those of the whole
    /// book, and where the groups are full enough and few enough for the report to draw.
    /// </summary>
    public static bool KeepsMonthsOf(this SegmentFits segment, ModelTable table)
    {
        var isFittedByMonth = segment.Fits.Any(fit =>
            fit.Table == table
            && fit is { IsByMonth: true, IsFitted: true }
            && (segment.KeepsCurvesOf(fit) || segment.IsWholeBook())
        );
        var isDrawn = !segment.IsThin && !table.IsLarge && segment.KeepsGroupsOf(table);
        return table == segment.Overall || isFittedByMonth || isDrawn;
    }

    private static bool IsWholeBook(this SegmentFits segment) =>
        segment.Segment.Label == Segment.All;
}
