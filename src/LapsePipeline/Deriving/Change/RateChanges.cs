using LapsePipeline.Deriving.Actuarial;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Grouping.Exposures;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Change;

/// <summary>
/// Why a segment's lapse rate in the last twelve months differs from the twelve before.
/// </summary>
internal sealed class RateChanges(SegmentFits segment, LateLapses late)
{
    // With fewer, most cells would be in one year only, and a change of rate would pass for mix.
    private const int FewestPoliciesInGroupYear = 20;

    /// <summary>None unless both years were observed.</summary>
    public IEnumerable<RateChangeRow> Rows()
    {
        if (segment.MonthsOfHistory < 24)
            return [];

        var groups = Groups();
        var split = new RateSplit(groups.ConvertAll(Count));
        if (split.Years is not { Previous: > 0, Current: > 0 })
            return [];

        return [.. OfEveryone(split), .. OfGroups(split, groups), .. OfPolicyYears(split)];
    }

    private static Estimate RateOf(double lapses, double years) =>
        ObservedRate.Of(Exposed.ByCount(years, lapses), Measure.Count)?.Rate
        ?? new Estimate(lapses / years, null, null);

    // The chosen model's groups if the book can fill them, or else the levels of one factor.
    private List<ReportedGroup> Groups()
    {
        var factors = segment.Book.Factors;
        var policies = segment.Everyone.Monthly.Policies;
        var policyYears = Math.Max(1, (segment.Everyone.Monthly.Rows.Length + 11) / 12);

        var single = segment.ChosenFactors.Concat(factors.Own).Select(factor => new[] { factor });
        return single
            .Prepend(segment.ChosenFactors)
            .Where(view => view.Length > 0)
            .Select(view => ReportedGroup.By(view, factors, segment.Segment.Cells).ToList())
            .FirstOrDefault(
                groups => (long)groups.Count * policyYears * FewestPoliciesInGroupYear <= policies,
                [ReportedGroup.Everyone(segment.Segment.Cells)]
            );
    }

    private YearOnYearExperience Count(ReportedGroup group) =>
        new(
            Cohort.In(group.Cells.SelectMany(cell => cell.Months)),
            segment.Book.Plan.Clock,
            new Pair(
                late.Completion(newest: 12, months: 12),
                late.Completion(newest: 0, months: 12)
            )
        );

    private IEnumerable<RateChangeRow> OfEveryone(RateSplit split)
    {
        yield return Row(
            GroupedBook.Baseline,
            RatePart.Previous,
            RateOf(split.Lapses.Previous, split.Years.Previous)
        );
        foreach (var part in new[] { RatePart.Duration, RatePart.Mix, RatePart.Rate })
            yield return Row(GroupedBook.Baseline, part, split.Part(part));
        yield return Row(
            GroupedBook.Baseline,
            RatePart.Current,
            RateOf(split.Lapses.Current, split.Years.Current)
        );
    }

    private IEnumerable<RateChangeRow> OfGroups(RateSplit split, List<ReportedGroup> groups)
    {
        if (groups[0].IsEveryone)
            yield break;

        var rateByGroup = split.RateByGroup();
        foreach (var (group, mix) in split.MixByGroup().OrderBy(share => share.Key))
        {
            yield return Row(groups[group].Label, RatePart.Mix, new Estimate(mix, null, null));
            yield return Row(groups[group].Label, RatePart.Rate, rateByGroup[group]);
        }
    }

    private IEnumerable<RateChangeRow> OfPolicyYears(RateSplit split) =>
        split
            .DurationByPolicyYear()
            .OrderBy(share => share.Key)
            .Select(share =>
                Row(
                    $"{RateChangeRow.PolicyYear}={share.Key}",
                    RatePart.Duration,
                    new Estimate(share.Value, null, null)
                )
            );

    private RateChangeRow Row(string riskGroup, RatePart part, Estimate value) =>
        new()
        {
            Segment = segment.Segment.Label,
            RiskGroup = riskGroup,
            Part = part,
            Value = value,
        };
}
