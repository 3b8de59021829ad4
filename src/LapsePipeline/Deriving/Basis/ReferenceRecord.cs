using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;

namespace LapsePipeline.Deriving.Basis;

/// <summary>
/// How the reference table did in the last twelve months or, if it says that it was set more
/// lately than that, in the months since.
/// </summary>
internal static class ReferenceRecord
{
    /// <summary>
    /// Null unless it has rates for every policy, and there are months that it has not seen.
    /// </summary>
    public static BasisRecordRow? Of(SegmentFits segment)
    {
        if (!segment.Book.References.Exist)
            return null;

        var cells = segment.Book.CellsByReference(segment.Segment);
        var months = Math.Min(MonthsUnseen(segment.Book.Plan), segment.MonthsOfHistory);
        if (months == 0 || cells.Any(cell => cell.Reference is null))
            return null;

        var recent = RecentExperience.OfLast(months, segment);
        var trial = new BasisTrial(segment, BasisMethod.Reference);
        foreach (var cell in cells)
            trial.Add(recent.Of([cell]).In(0), year =>
                cell.Reference?.Rate(12 * year, 12 * (year + 1)) ?? 0
            );
        return trial.Result(monthsBack: months, months);
    }

    private static int MonthsUnseen(StudyPlan plan)
    {
        if (plan.Settings.ReferenceCutOff is not { } set)
            return 12;
        return Days.Of(set) >= plan.Clock.CutOff
            ? 0
            : Math.Min(12, plan.Clock.PeriodOf(Days.Of(set)));
    }
}
