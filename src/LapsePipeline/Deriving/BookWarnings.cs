using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Intake.Evidence;
using LapsePipeline.Settings;

namespace LapsePipeline.Deriving;

/// <summary>Signs in the book's counts that its extract is not what it was taken for.</summary>
internal static class BookWarnings
{
    public static IEnumerable<Warning> Of(SegmentFits all)
    {
        var cohorts = Cohort.In(all.Segment.Months).ToList();
        if (!all.HasDates)
            yield return NoDates();
        else if (MissingLeavers(cohorts, all.Book.Plan.Clock) is { } gap)
            yield return EarlyLeaversMissing(gap);

        if (cohorts.Count > 0 && cohorts.TrueForAll(HasAllLeft))
            yield return NoneInForce();

        foreach (var warning in all.Book.References.Warnings().Concat(ReferenceGaps(all)))
            yield return warning;

        if (OtherRule(all.Book.Plan) is { } mismatch)
            yield return mismatch;
    }

    private static Warning? OtherRule(StudyPlan plan)
    {
        static bool EndsMonth(DurationRule rule) => rule == DurationRule.AnniversaryEndsMonth;

        var own = plan.Study.DurationRule;
        if (plan.Settings.ReferenceRule is not { } stated || EndsMonth(stated) == EndsMonth(own))
            return null;

        return new Warning(
            "reference_rule_differs",
            $"Study.ReferenceTable was made under the duration rule {stated}, and this study uses "
                + $"{own}. They put a lapse at renewal in different policy years, so A/E and "
                + "blended "
                + "rates are wrong. Use the same rule."
        );
    }

    private static IEnumerable<Warning> ReferenceGaps(SegmentFits all)
    {
        var book = all.Book;
        var cells = book.CellsByReference(all.Segment);
        var without = cells.Where(cell => cell.Reference is null).ToList();
        if (!book.References.Exist || without.Count == 0)
            yield break;

        var segment = book.Segments.Last(segment => segment.Cells.Contains(without[0]));
        var group = book.Factors.Label(book.Factors.Own, without[0].Levels);
        yield return new Warning(
            "reference_incomplete",
            $"Study.ReferenceTable has no rates for {without.Sum(cell => cell.Tally.Policies):N0} "
                + $"policies, such as those of {group} in {segment.Label}. So no group that holds "
                + "them has A/E against it, or a blended rate. Add their rates, or rates for 'all'."
        );
    }

    private static bool HasAllLeft(Cohort cohort) =>
        cohort.InForce.Policies == 0
        && Array.TrueForAll(cohort.Exits, exits => exits.Status != PolicyStatus.LastSeen);

    private static MissingLeavers? MissingLeavers(List<Cohort> cohorts, DurationClock clock)
    {
        var lastMonth = Days.Month(clock.CutOff);
        var census = new MonthlyCensus();
        // Those with an entry date say themselves when their record starts.
        foreach (var cohort in cohorts.Where(cohort => cohort.Key.JoinedAfter is null))
        {
            var entry = lastMonth - cohort.Key.Period;
            census.AddEntries(entry, cohort.Policies);
            foreach (var exits in cohort.Exits)
            {
                if (exits.Status == PolicyStatus.LastSeen)
                    census.AddLastSeen(entry, lastMonth - exits.Period, exits.Count);
                else
                    census.AddExits(entry, lastMonth - exits.Period, exits.Count);
            }
        }

        return census.MissingLeavers(firstMonth: lastMonth + 1 - clock.PeriodsObserved, lastMonth);
    }

    private static Warning NoDates() =>
        new(
            "no_dates",
            "These are durations without dates, so each policy is observed for its own. There is "
                + "no calendar, and so nothing in forecasts, forecast_totals, calendar_effects, "
                + "track_record, experience, persistency, grouped_counts or logit_indices."
        );

    private static Warning EarlyLeaversMissing(MissingLeavers gap) =>
        new(
            "early_leavers_missing",
            $"{gap.Evidence} If the extract lacks the policies that left before then, lifetimes "
                + $"are too long: set Study.ObservationStart to {gap.Start}."
        );

    private static Warning NoneInForce() =>
        new(
            "none_in_force",
            "Every policy has left, so there is nothing to forecast. If the extract holds only "
                + "those that left, or gives an end date to those in force too, lifetimes are far "
                + "too short. 'lapse init FILE' looks for a column that says who left."
        );
}
