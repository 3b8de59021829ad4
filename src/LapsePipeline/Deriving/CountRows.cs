using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving;

/// <summary>The rows that follow from the counts alone, without a fitted curve.</summary>
internal static class CountRows
{
    public static IEnumerable<IResultRow> Outcomes(Tally tally)
    {
        foreach (var outcome in Enum.GetValues<PolicyOutcome>())
        {
            var policies = tally.Outcomes[(int)outcome];
            if (policies > 0 || outcome == PolicyOutcome.Analysed)
                yield return new PolicyCountRow(Json.Name(outcome), policies);
        }
    }

    public static IEnumerable<IResultRow> GroupedCounts(GroupedBook book, Segment segment)
    {
        foreach (var cell in segment.Cells)
        {
            var riskGroup = book.Factors.Label(book.Factors.Own, cell.Levels);
            foreach (var month in cell.Counts.Months)
            {
                var firstDay = Days.Iso(Days.MonthStart(month.Month));
                foreach (var row in book.Count([month], book.Intervals).Rows)
                {
                    yield return new GroupedCountRow
                    {
                        Segment = segment.Label,
                        EntryMonth = firstDay,
                        RiskGroup = riskGroup,
                        FromMonth = (int)row.From,
                        ToMonth = (int)row.To,
                        AtRisk = (long)row.AtRisk,
                        Lapses = (long)row.Lapses,
                        OtherExits = (long)row.OtherExits,
                        Exposed = row.Exposed,
                    };
                }
            }
        }
    }

    public static IEnumerable<IResultRow> LifeTables(SegmentFits segment) =>
        Groups(segment).SelectMany(group => LifeTable(segment, group));

    public static IEnumerable<IResultRow> MonthlyCounts(SegmentFits segment) =>
        Groups(segment)
            .SelectMany(
                group => group.Monthly.Rows,
                (group, row) =>
                    new MonthlyCountRow
                    {
                        Segment = segment.Segment.Label,
                        RiskGroup = group.Label,
                        FromMonth = (int)row.From,
                        AtRisk = (long)row.AtRisk,
                        Lapses = (long)row.Lapses,
                        OtherExits = (long)row.OtherExits,
                        Exposed = row.Exposed,
                    }
            );

    public static IEnumerable<IResultRow> ObservedLifetimes(SegmentFits segment) =>
        Groups(segment)
            .Select(group => new ObservedLifetimeRow
            {
                Segment = segment.Segment.Label,
                RiskGroup = group.Label,
                Policies = group.Monthly.Policies,
                Lapses = group.Monthly.Lapses,
                MedianMonths = DateGrain.Widened(group.Observed.Median, segment.Grain),
                MonthsObserved = (int)group.Monthly.Rows.LastOrDefault().To,
            });

    /// <summary>
    /// At the study's months and each year's end, as far as a group was observed.
    /// </summary>
    public static IEnumerable<IResultRow> Incidences(SegmentFits segment)
    {
        bool IsWanted(Incidence at) =>
            at.Time % 12 == 0 || segment.Book.Plan.Months.Contains((int)at.Time);

        return Groups(segment)
            .SelectMany(
                group => Incidence.Of(group.Monthly.Rows).Where(IsWanted),
                (group, at) =>
                    new IncidenceRow
                    {
                        Segment = segment.Segment.Label,
                        RiskGroup = group.Label,
                        Month = (int)at.Time,
                        InForce = at.InForce,
                        Lapsed = at.Lapsed,
                        OtherExits = at.OtherExits,
                        RestrictedMeanMonths = at.RestrictedMean,
                    }
            );
    }

    private static IEnumerable<GroupTable> Groups(SegmentFits segment) =>
        segment.Tables.SelectMany(table => table.Groups);

    private static IEnumerable<LifeRow> LifeTable(SegmentFits segment, GroupTable group)
    {
        var intervals = LifeTableEstimates
            .Of(group.Rows)
            .Select(estimate => new LifeRow
            {
                Segment = segment.Segment.Label,
                RiskGroup = group.Label,
                FromMonth = (int)estimate.Row.From,
                ToMonth = (int)estimate.Row.To,
                AtRisk = (long)estimate.Row.AtRisk,
                Lapses = (long)estimate.Row.Lapses,
                OtherExits = (long)estimate.Row.OtherExits,
                Exposed = estimate.Row.Exposed,
                LapseRate = estimate.Rate,
                Survival = estimate.Survival,
                LapseShare = estimate.LapseShare,
            });
        return segment.HasDates ? intervals : WithExactSurvival([.. intervals], group);
    }

    // The counts stay as they are, since models are fitted again from them.
    private static IEnumerable<LifeRow> WithExactSurvival(List<LifeRow> intervals, GroupTable group)
    {
        var durations = new ExactDurations();
        foreach (var own in group.Months.Select(month => month.Durations).OfType<ExactDurations>())
            durations.Absorb(own);

        var byDay = durations.Rows(boundaries: group.Rows.Select(row => row.To));
        return CompoundedRows
            .Over(intervals, byDay)
            .Zip(intervals, (exact, counted) => exact with { AtRisk = counted.AtRisk });
    }
}
