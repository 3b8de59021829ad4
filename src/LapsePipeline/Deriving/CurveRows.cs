using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving;

/// <summary>The rows that are read off one risk group's curve.</summary>
internal sealed class CurveRows(SegmentFits segment, Fit fit, string riskGroup, SurvivalCurve curve)
{
    private const string MedianOutOfReach =
        "The median lies outside the months observed, and a free baseline does not extrapolate.";
    private const string NoMedian = "By this law, half of these policies never lapse.";

    public IEnumerable<IResultRow> All(long policies, long lapses, ObservedLifetime? observed)
    {
        yield return Lifetime(policies, lapses, observed);
        if (!segment.KeepsCurvesOf(fit))
            yield break;

        foreach (var percent in segment.Book.Plan.Percentiles)
            yield return Percentile(percent);
        foreach (var month in segment.Book.Plan.Months)
        {
            yield return Index(month);
            yield return RemainingLifetime(month);
        }
    }

    public FittedRateRow FittedRate(LifeTableRow row)
    {
        var fitted = curve.LapseProbability(row.From, row.To)?.Value;
        return new FittedRateRow
        {
            Key = fit.Key,
            RiskGroup = riskGroup,
            FromMonth = (int)row.From,
            ToMonth = (int)row.To,
            AtRisk = (long)row.AtRisk,
            Lapses = (long)row.Lapses,
            ObservedRate = row.Lapses / row.Exposed,
            FittedRate = fitted,
            ExpectedLapses = fitted * row.Exposed,
        };
    }

    private LifetimeRow Lifetime(long policies, long lapses, ObservedLifetime? observed)
    {
        var median = ToGrain(curve.Median);
        var isNever = CuredShare.HalfNeverLapse(fit.Model.Distribution, curve, median);
        var whyNone = isNever ? NoMedian : MedianOutOfReach;
        var claimed = isNever ? double.PositiveInfinity : median?.Value;
        return new LifetimeRow
        {
            Key = fit.Key,
            RiskGroup = riskGroup,
            Policies = policies,
            Lapses = lapses,
            LnLambda = curve.LogLambda,
            Alpha = curve.Alpha,
            MedianMonths = median,
            MeanMonths = curve.Mean,
            IsExtrapolated = isNever ? true : IsBeyondData(median?.Value),
            Reason = curve.Reason ?? (median is null ? whyNone : null),
            IsContradicted = claimed is { } months
                ? observed?.RulesOut(months, slack: segment.Grain)
                : null,
        };
    }

    private PercentileRow Percentile(double percent)
    {
        var months = ToGrain(curve.Percentile(percent));
        return new PercentileRow
        {
            Key = fit.Key,
            RiskGroup = riskGroup,
            Percentile = percent,
            Months = months,
            IsExtrapolated = IsBeyondData(months?.Value),
        };
    }

    private IndexRow Index(int month) =>
        new()
        {
            Key = fit.Key,
            RiskGroup = riskGroup,
            Month = month,
            Survival = curve.Survival(month),
            Hazard = curve.Hazard(month),
            Odds = curve.Odds(month),
            LapseIndex = curve.Index(month),
            RiskScore = curve.RiskScore(month),
            TimeRatio = curve.TimeRatio(month),
            IsExtrapolated = IsBeyondData(month) == true,
        };

    private RemainingLifetimeRow RemainingLifetime(int month)
    {
        var median = ToGrain(curve.MedianRemaining(month));
        return new RemainingLifetimeRow
        {
            Key = fit.Key,
            RiskGroup = riskGroup,
            Month = month,
            MeanMonths = curve.MeanRemaining(month),
            MedianMonths = median,
            IsExtrapolated = IsBeyondData(month + median?.Value),
        };
    }

    private Estimate? ToGrain(Estimate? months) => DateGrain.Widened(months, segment.Grain);

    private bool? IsBeyondData(double? month) =>
        month is null ? null : month > segment.LastMonthOf(fit);
}
