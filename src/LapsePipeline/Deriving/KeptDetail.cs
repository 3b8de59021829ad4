using LapsePipeline.Fitting;
using LapsePipeline.Settings;

namespace LapsePipeline.Deriving;

/// <summary>Which of a segment's fits and groups get rows, by Study.Detail.</summary>
internal static class KeptDetail
{
    public static bool IsFull(this SegmentFits segment) =>
        segment.Book.Plan.Study.Detail == Detail.Full;

    /// <summary>
    /// A summary has the chosen fit, and those of one factor under its distribution.
    /// </summary>
    public static bool KeepsCurvesOf(this SegmentFits segment, Fit fit) =>
        segment.IsFull()
        || fit == segment.Chosen
        || (
            fit.Plan.Factors.Length == 1 && fit.Key.Distribution == segment.Chosen?.Key.Distribution
        );

    /// <summary>The chosen model's rivals keep theirs too, for the range of far medians.</summary>
    public static bool KeepsMediansOf(this SegmentFits segment, Fit fit) =>
        segment.KeepsCurvesOf(fit) || fit.Plan == segment.Chosen?.Plan;

    /// <summary>
    /// A summary has those of one factor, and the chosen model's unless they are many.
    /// </summary>
    public static bool KeepsGroupsOf(this SegmentFits segment, ModelTable table) =>
        segment.IsFull()
        || (!table.IsLarge && (table.Factors.Length <= 1 || table == segment.Chosen?.Table));

    /// <summary>
    /// A flexible curve is fitted again from them. Otherwise they are only for the report to draw,
    /// and of no use where groups are thin.
    /// </summary>
    public static bool KeepsMonthsOf(this SegmentFits segment, ModelTable table)
    {
        var isFittedByMonth = segment.Fits.Any(fit =>
            fit.Table == table && fit is { IsByMonth: true, IsFitted: true } && NeedsRefit(fit)
        );
        var isDrawn = !segment.IsThin && !table.IsLarge && segment.KeepsGroupsOf(table);
        return table == segment.Overall || isFittedByMonth || isDrawn;

        // Any fit of the whole book may have lent its shape to a segment.
        bool NeedsRefit(Fit fit) =>
            segment.KeepsCurvesOf(fit) || segment.Segment.Label == Grouping.Segment.All;
    }
}
