using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Grouping.Exposures;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>
/// The share of each entry period's policies that lasted through certain policy months. It is a
/// plain count, among the policies observed from inception to that month's end.
/// </summary>
internal sealed class Persistency(SegmentFits segment)
{
    private readonly int[] _months = segment.Book.Plan.PersistencyMonths;
    private readonly int _lag = segment.Book.Plan.Clock.Lag;

    /// <summary>
    /// By entry year for every group. By entry month for everyone, and for single levels of the
    /// whole book.
    /// </summary>
    public IEnumerable<PersistencyRow> Rows()
    {
        foreach (var group in ReportedGroup.Of(segment, segment.Segment.CellsAtEntry()))
        {
            var byYear = RowsBy(group, month => month / 12, StudyFactors.EntryYearLabel);
            var byMonth = RowsBy(group, month => month, StudyFactors.EntryMonthLabel);
            var mostFactorsByMonth = segment.Segment.Label == Segment.All ? 1 : 0;
            foreach (
                var row in group.Factors.Length > mostFactorsByMonth
                    ? byYear
                    : byYear.Concat(byMonth)
            )
                yield return row;
        }
    }

    private IEnumerable<PersistencyRow> RowsBy(
        ReportedGroup group,
        Func<int, int> periodOf,
        Func<int, string> labelOf
    )
    {
        var entryMonths = group.Cells.SelectMany(cell => cell.Months);
        var periods = entryMonths.GroupBy(month => periodOf(month.Month));
        foreach (var period in periods.OrderBy(period => period.Key))
        {
            var followed = new Exposed[_months.Length];
            foreach (var cohort in Cohort.In(period))
                Follow(cohort, followed);

            var label = labelOf(period.Key);
            foreach (var (month, totals) in _months.Zip(followed))
            {
                if (totals.Years.Count == 0)
                    continue;

                foreach (var lapsed in ObservedRate.Of(totals))
                    yield return Row(group, label, month, (long)totals.Years.Count, lapsed);
            }
        }
    }

    private void Follow(Cohort cohort, Exposed[] followed)
    {
        // Nothing says how many of the policies from before the observation start have left.
        if (cohort.Key.FirstMonth > 0)
            return;

        for (var i = 0; i < _months.Length && _months[i] <= cohort.Key.Horizon; i++)
            followed[i] += Through(_months[i], cohort);
    }

    private Exposed Through(int month, Cohort cohort)
    {
        var policies = cohort.Entered;
        Weight lapses = default;
        foreach (var exits in cohort.Exits)
        {
            if (MonthsCompleted(exits) >= month)
                continue;

            if (exits.AreLapses)
                lapses += exits.Weight;
            else
                policies -= exits.Weight;
        }

        return new Exposed(policies, lapses);
    }

    // An exit on the 12th anniversary has completed 12 months, whichever one the rule puts it in.
    private int MonthsCompleted(Exits exits) =>
        exits.Lifetime + (exits.Kind.IsOnAnniversary ? _lag : 0);

    private PersistencyRow Row(
        ReportedGroup group,
        string period,
        int month,
        long policies,
        ObservedRate lapsed
    )
    {
        // Amounts that were added in another order can pass their total in the last digit.
        var share = Math.Max(0, 1 - lapsed.Rate.Value);
        return new PersistencyRow
        {
            Segment = segment.Segment.Label,
            RiskGroup = group.Label,
            EntryPeriod = period,
            Month = month,
            Measure = lapsed.Measure,
            Policies = policies,
            Persistency = new Estimate(share, 1 - lapsed.Rate.Upper, 1 - lapsed.Rate.Lower),
        };
    }
}
