using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;

namespace LapsePipeline.Deriving;

/// <summary>
/// Applies Study.SmallestGroup: small groups get no experience, and nothing else by amount.
/// </summary>
internal static class SmallGroups
{
    public static IEnumerable<IResultRow> Withhold(GroupedBook book, IEnumerable<IResultRow> rows)
    {
        if (book.Plan.Study.SmallestGroup is not { } smallest)
            return rows;

        var noExperience = WithoutExperience(book, smallest);
        var noAmount = WithoutAmount([.. rows.OfType<ForecastTotalRow>()], smallest);
        var affected = new HashSet<SegmentGroup>();

        bool IsWithheld(HashSet<SegmentGroup> withheld, string segment, string riskGroup)
        {
            var group = new SegmentGroup(segment, riskGroup);
            if (!withheld.Contains(group))
                return false;

            affected.Add(group);
            return true;
        }

        IResultRow? Published(IResultRow row) =>
            row switch
            {
                ExperienceRow year when IsWithheld(noExperience, year.Segment, year.RiskGroup) =>
                    null,
                PersistencyRow { Measure: Measure.Amount } period
                    when period.Policies < smallest
                        || IsWithheld(noExperience, period.Segment, period.RiskGroup) => null,
                ForecastRow month when IsWithheld(noAmount, month.Key.Segment, month.RiskGroup) =>
                    month with
                    {
                        ExpectedAmount = null,
                    },
                ForecastTotalRow sum when IsWithheld(noAmount, sum.Key.Segment, sum.RiskGroup) =>
                    sum with
                    {
                        ExpectedAmount = null,
                    },
                _ => row,
            };

        var published = rows.Select(Published).OfType<IResultRow>().ToList();
        var bySegment = affected.CountBy(group => group.Segment);
        published.AddRange(bySegment.Select(groups => Warning(groups.Key, groups.Value, smallest)));
        return published;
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
