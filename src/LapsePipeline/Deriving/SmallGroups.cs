using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;

namespace LapsePipeline.Deriving;

/// <summary>
/// Applies Study.SmallestGroup: small groups get no experience, and nothing else by amount.
/// </summary>
internal sealed class SmallGroups
{
    private readonly int _smallest;
    private readonly HashSet<SegmentGroup> _noExperience;
    private readonly HashSet<SegmentGroup> _affected = [];

    private SmallGroups(GroupedBook book, int smallest)
    {
        var groups = new ExperienceGroups(book);
        List<GroupSum> sums = [.. groups.Sums, .. AcrossSegments(groups.Policies.Keys)];
        _smallest = smallest;
        _noExperience = new SmallGroupSuppression(groups.Policies, smallest).Choose(sums);
    }

    public static IEnumerable<IResultRow> Withhold(
        GroupedBook book,
        IEnumerable<IResultRow> rows
    ) =>
        book.Plan.Study.SmallestGroup is { } smallest
            ? new SmallGroups(book, smallest).Published(rows)
            : rows;

    private static IEnumerable<GroupSum> AcrossSegments(IEnumerable<SegmentGroup> groups) =>
        groups
            .Where(group => group.Segment != Segment.All)
            .GroupBy(group => group with { Segment = Segment.All })
            .Select(parts => new GroupSum(parts.Key, [.. parts]));

    // Which amounts to withhold depends on who is in force in every segment, so those rows come last.
    private IEnumerable<IResultRow> Published(IEnumerable<IResultRow> rows)
    {
        var ofThoseInForce = new List<IResultRow>();
        foreach (var row in rows)
        {
            if (row is ForecastRow or ForecastTotalRow or ProjectionRow)
                ofThoseInForce.Add(row);
            else if (WithoutExperience(row) is { } published)
                yield return published;
        }

        foreach (var row in WithoutAmounts(ofThoseInForce))
            yield return row;
        foreach (var (segment, groups) in _affected.CountBy(group => group.Segment))
            yield return Warning(segment, groups);
    }

    // Null if the whole row is withheld.
    private IResultRow? WithoutExperience(IResultRow row)
    {
        bool IsSmall(string segment, string riskGroup) =>
            IsWithheld(_noExperience, segment, riskGroup);

        return row switch
        {
            ExperienceRow year when IsSmall(year.Segment, year.RiskGroup) => null,
            PersistencyRow { Measure: Measure.Amount } period
                when period.Policies < _smallest || IsSmall(period.Segment, period.RiskGroup) =>
                null,
            ExperienceCellRow cell when IsSmall(cell.Segment, GroupedBook.Baseline) => null,
            BasisRecordRow trial when IsSmall(trial.Segment, GroupedBook.Baseline) => null,
            RateChangeRow part
                when IsSmall(part.Segment, GroupedBook.Baseline)
                    || IsSmall(part.Segment, part.RiskGroup) => null,
            AssumptionRow rate when IsSmall(rate.Segment, rate.RiskGroup) => rate with
            {
                Exposure = null,
                Lapses = null,
                RawRate = null,
            },
            _ => row,
        };
    }

    private IEnumerable<IResultRow> WithoutAmounts(List<IResultRow> rows)
    {
        var ofForecast = TooFewInForce(
            from total in rows.OfType<ForecastTotalRow>()
            where total.ExpectedAmount is not null
            select (new SegmentGroup(total.Key.Segment, total.RiskGroup), total.Policies)
        );
        var ofProjection = TooFewInForce(
            from year in rows.OfType<ProjectionRow>()
            where year is { Year: 1, AmountInForce: not null }
            select (
                new SegmentGroup(year.Segment, year.RiskGroup),
                (long)Math.Round(year.InForceAtStart)
            )
        );

        return rows.Select(row =>
            row switch
            {
                ForecastRow month when IsWithheld(ofForecast, month.Key.Segment, month.RiskGroup) =>
                    month with
                    {
                        ExpectedAmount = null,
                    },
                ForecastTotalRow total
                    when IsWithheld(ofForecast, total.Key.Segment, total.RiskGroup) => total with
                {
                    ExpectedAmount = null,
                },
                ProjectionRow year when IsWithheld(ofProjection, year.Segment, year.RiskGroup) =>
                    year with
                    {
                        AmountInForce = null,
                        PresentValue = null,
                    },
                _ => row,
            }
        );
    }

    private HashSet<SegmentGroup> TooFewInForce(
        IEnumerable<(SegmentGroup Group, long Policies)> groups
    )
    {
        var inForce = groups.DistinctBy(each => each.Group).ToDictionary();
        var withinSegments = inForce
            .Keys.Where(group => group.RiskGroup != GroupedBook.Baseline)
            .GroupBy(group => group with { RiskGroup = GroupedBook.Baseline })
            .Select(parts => new GroupSum(parts.Key, [.. parts]));
        List<GroupSum> sums = [.. withinSegments, .. AcrossSegments(inForce.Keys)];

        // The whole book may be forecast by other groups than its segments are.
        var published = sums.FindAll(sum => inForce.ContainsKey(sum.Total));
        return new SmallGroupSuppression(inForce, _smallest).Choose(published);
    }

    private bool IsWithheld(HashSet<SegmentGroup> withheld, string segment, string riskGroup)
    {
        var group = new SegmentGroup(segment, riskGroup);
        if (!withheld.Contains(group))
            return false;

        _affected.Add(group);
        return true;
    }

    private WarningRow Warning(string segment, int groups) =>
        new(
            segment,
            "small_groups_withheld",
            $"Experience or forecast amounts are withheld for {groups:N0} group(s) that have fewer "
                + $"than {_smallest:N0} policies (Study.SmallestGroup), or would give such a group "
                + "away by subtraction. Totals still include them."
        );
}
