using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;

namespace LapsePipeline.Deriving;

/// <summary>
/// Applies Study.SmallestGroup: small groups get no experience, and nothing else by amount.
/// </summary>
internal static class SmallGroups
{
    public static IEnumerable<IResultRow> Withhold(
        GroupedBook book,
        IEnumerable<IResultRow> rows
    ) => book.Plan.Study.SmallestGroup is { } smallest ? Published(book, rows, smallest) : rows;

    // Which amounts to withhold depends on every segment's forecast, so those rows come last.
    private static IEnumerable<IResultRow> Published(
        GroupedBook book,
        IEnumerable<IResultRow> rows,
        int smallest
    )
    {
        var affected = new HashSet<SegmentGroup>();
        bool IsWithheld(HashSet<SegmentGroup> withheld, string segment, string riskGroup)
        {
            var group = new SegmentGroup(segment, riskGroup);
            if (!withheld.Contains(group))
                return false;

            affected.Add(group);
            return true;
        }

        var noExperience = WithoutExperience(book, smallest);
        bool IsTooSmall(IResultRow row) =>
            row switch
            {
                ExperienceRow year => IsWithheld(noExperience, year.Segment, year.RiskGroup),
                PersistencyRow { Measure: Measure.Amount } period => period.Policies < smallest
                    || IsWithheld(noExperience, period.Segment, period.RiskGroup),
                _ => false,
            };

        var months = new List<ForecastRow>();
        var totals = new List<ForecastTotalRow>();
        foreach (var row in rows)
        {
            if (row is ForecastRow month)
                months.Add(month);
            else if (row is ForecastTotalRow total)
                totals.Add(total);
            else if (!IsTooSmall(row))
                yield return row;
        }

        var noAmount = WithoutAmount(totals, smallest);
        foreach (var row in months)
            yield return IsWithheld(noAmount, row.Key.Segment, row.RiskGroup)
                ? row with
                {
                    ExpectedAmount = null,
                }
                : row;
        foreach (var row in totals)
            yield return IsWithheld(noAmount, row.Key.Segment, row.RiskGroup)
                ? row with
                {
                    ExpectedAmount = null,
                }
                : row;
        foreach (var (segment, groups) in affected.CountBy(group => group.Segment))
            yield return Warning(segment, groups, smallest);
    }

    private static HashSet<SegmentGroup> WithoutExperience(GroupedBook book, int smallest)
    {
        var groups = new ExperienceGroups(book);
        List<GroupSum> sums = [.. groups.Sums, .. AcrossSegments(groups.Policies.Keys)];
        return new Withholding(groups.Policies, smallest).Choose(sums);
    }

    // A forecast's amount is that of the policies in force, so only they are counted.
    private static HashSet<SegmentGroup> WithoutAmount(List<ForecastTotalRow> totals, int smallest)
    {
        var inForce = new Dictionary<SegmentGroup, long>();
        foreach (var total in totals.Where(total => total.ExpectedAmount is not null))
            inForce[new SegmentGroup(total.Key.Segment, total.RiskGroup)] = total.Policies;

        var withinSegments = inForce
            .Keys.Where(group => group.RiskGroup != GroupedBook.Baseline)
            .GroupBy(group => group with { RiskGroup = GroupedBook.Baseline })
            .Select(parts => new GroupSum(parts.Key, [.. parts]));
        List<GroupSum> sums = [.. withinSegments, .. AcrossSegments(inForce.Keys)];

        // The whole book may be forecast by other groups than its segments are.
        var published = sums.FindAll(sum => inForce.ContainsKey(sum.Total));
        return new Withholding(inForce, smallest).Choose(published);
    }

    private static IEnumerable<GroupSum> AcrossSegments(IEnumerable<SegmentGroup> groups) =>
        groups
            .Where(group => group.Segment != Segment.All)
            .GroupBy(group => group with { Segment = Segment.All })
            .Select(parts => new GroupSum(parts.Key, [.. parts]));

    private static WarningRow Warning(string segment, int groups, int smallest) =>
        new(
            segment,
            "small_groups_withheld",
            $"Experience or forecast amounts are withheld for {groups:N0} group(s) that have fewer "
                + $"than {smallest:N0} policies (Study.SmallestGroup), or would give such a group "
                + "away by subtraction. Totals still include them."
        );
}
