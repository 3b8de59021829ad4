using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving;

/// <summary>The rows that follow from the counts alone, without a fitted curve.</summary>
internal static class CountRows
{
    public static IEnumerable<IResultRow> Outcomes(GroupedBook book)
    {
        var outcomes = PolicyOutcomes.Of(book);

        foreach (var outcome in Enum.GetValues<PolicyOutcome>())
        {
            var policies = outcomes[(int)outcome];
            if (policies > 0 || outcome == PolicyOutcome.Analysed)
                yield return new PolicyCountRow(Json.Name(outcome), policies);
        }
    }

    /// <summary>By entry month: for each risk cell or, in a summary, for everyone.</summary>
    public static IEnumerable<IResultRow> GroupedCounts(SegmentFits segment)
    {
        var factors = segment.Book.Factors;
        if (!segment.IsFull())
        {
            var months = EntryMonth.Together(segment.Everyone.Months);
            return months.SelectMany(month =>
                OfEntryMonth(segment, GroupedBook.Baseline, [.. month])
            );
        }

        IEnumerable<(string Label, EntryMonth Month)> MonthsOf(SegmentCell cell)
        {
            var label = factors.Label(factors.Own, cell.Levels);
            return cell.Months.Select(month => (label, month));
        }

        // Most entry months have the same rows as in the run before, and are stored once for both.
        var byMonth = segment.Segment.Cells.SelectMany(MonthsOf).OrderBy(each => each.Month.Month);
        return byMonth.SelectMany(each => OfEntryMonth(segment, each.Label, [each.Month]));
    }

    /// <summary>
    /// Each model's life tables, and what they show.
    /// </summary>
    public static IEnumerable<IResultRow> OfGroups(SegmentFits segment)
    {
        foreach (var table in segment.Tables)
        {
            var keepsMonths = segment.KeepsMonthsOf(table);
            var keepsGroups = segment.KeepsGroupsOf(table);
            foreach (var group in table.Groups)
            {
                IEnumerable<IResultRow> rows = LifeTable(segment, table, group);
                if (keepsMonths)
                    rows = rows.Concat(MonthlyCounts(segment, group));
                if (keepsGroups)
                    rows = rows.Append(Observed(segment, group))
                        .Concat(Incidences(segment, table, group));

                foreach (var row in rows)
                    yield return row;
            }
        }
    }

    private static GroupedCountRow[] OfEntryMonth(
        SegmentFits segment,
        string riskGroup,
        EntryMonth[] months
    )
    {
        var firstDay = segment.Book.Factors.FirstDayOf(months[0].Month);
        return Array.ConvertAll(
            segment.Book.Count(months, segment.Book.Intervals).Rows,
            row => new GroupedCountRow
            {
                Segment = segment.Segment.Label,
                EntryMonth = firstDay,
                RiskGroup = riskGroup,
                FromMonth = (int)row.From,
                ToMonth = (int)row.To,
                AtRisk = (long)Math.Round(row.AtRisk),
                Lapses = (long)row.Lapses,
                OtherExits = (long)row.OtherExits,
                Exposed = row.Exposed,
            }
        );
    }

    private static IEnumerable<MonthlyCountRow> MonthlyCounts(
        SegmentFits segment,
        GroupTable group
    ) =>
        group.Monthly.Rows.Select(row => new MonthlyCountRow
        {
            Segment = segment.Segment.Label,
            RiskGroup = group.Label,
            FromMonth = (int)row.From,
            AtRisk = (long)Math.Round(row.AtRisk),
            Lapses = (long)row.Lapses,
            OtherExits = (long)row.OtherExits,
            Exposed = row.Exposed,
        });

    private static ObservedLifetimeRow Observed(SegmentFits segment, GroupTable group)
    {
        var monthly = group.Monthly;
        return new ObservedLifetimeRow
        {
            Segment = segment.Segment.Label,
            RiskGroup = group.Label,
            Policies = monthly.Policies,
            Lapses = monthly.Lapses,
            MedianMonths = DateGrain.Widened(group.Observed.Median, segment.Grain),
            MonthsObserved = (int)monthly.Rows.LastOrDefault().To,
        };
    }

    /// <summary>
    /// At the study's months and each year's end, as far as those that began in the group
    /// were observed.
    /// </summary>
    private static IEnumerable<IncidenceRow> Incidences(
        SegmentFits segment,
        ModelTable table,
        GroupTable group
    )
    {
        bool IsWanted(double month) =>
            double.IsInteger(month)
            && (month % 12 == 0 || segment.Book.Plan.Months.Contains((int)month));

        var entrants = table.AtEntry(group);
        var monthly = table.HasMoves
            ? segment.Book.Count(entrants, Intervals.Monthly)
            : group.Monthly;
        IReadOnlyList<LifeTableRow> rows = monthly.Rows;
        var end = rows.Count == 0 ? 0 : rows[^1].To;
        if (!segment.HasDates)
            rows = ExactDurations.Of(entrants).RowsWithInstantExits(rows.Select(row => row.To));

        return Incidence
            .Of(rows, time => time <= end && IsWanted(time))
            .Select(at => new IncidenceRow
            {
                Segment = segment.Segment.Label,
                RiskGroup = group.Label,
                Month = (int)at.Time,
                InForce = at.InForce,
                Lapsed = at.Lapsed,
                OtherExits = at.OtherExits,
                RestrictedMeanMonths = at.RestrictedMean,
            });
    }

    private static IEnumerable<LifeRow> LifeTable(
        SegmentFits segment,
        ModelTable table,
        GroupTable group
    )
    {
        var intervals = LifeTableEstimates
            .Of(group.Rows)
            .Select(estimate => new LifeRow
            {
                Segment = segment.Segment.Label,
                RiskGroup = group.Label,
                FromMonth = (int)estimate.Row.From,
                ToMonth = (int)estimate.Row.To,
                AtRisk = (long)Math.Round(estimate.Row.AtRisk),
                Lapses = (long)estimate.Row.Lapses,
                OtherExits = (long)estimate.Row.OtherExits,
                Exposed = estimate.Row.Exposed,
                LapseRate = estimate.Row.Exposed > 0 ? estimate.Rate : null,
                Survival = estimate.Survival,
                LapseShare = estimate.LapseShare,
            });
        return segment.HasDates || table.HasMoves
            ? intervals
            : WithExactSurvival([.. intervals], group);
    }

    // The counts stay as they are, since models were fitted to them.
    private static IEnumerable<LifeRow> WithExactSurvival(List<LifeRow> intervals, GroupTable group)
    {
        var byDay = ExactDurations
            .Of(group.Months)
            .Rows(boundaries: group.Rows.Select(row => row.To));
        return CompoundedRows
            .Over(intervals, byDay)
            .Zip(intervals, (exact, counted) => exact with { AtRisk = counted.AtRisk });
    }
}
