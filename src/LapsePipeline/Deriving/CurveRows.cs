using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving;

/// <summary>The rows that are read off one risk group's curve.</summary>
internal sealed class CurveRows(
    SegmentFits segment,
    Fit fit,
    string riskGroup,
    SurvivalCurve ofGroup
)
{
    private const string MedianOutOfReach =
        "The median lies outside the months observed, and a free baseline does not extrapolate.";
    private const string NoMedian = "By this law, half of these policies never lapse.";

    private readonly Evaluator _curve = new(ofGroup, fit.Key.Distribution, segment.ScopeOf(fit));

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
        var fitted = _curve.LapseProbability(row.From, row.To)?.Value;
        return new FittedRateRow
        {
            Key = fit.Key,
            RiskGroup = riskGroup,
            FromMonth = (int)row.From,
            ToMonth = (int)row.To,
            AtRisk = (long)Math.Round(row.AtRisk),
            Lapses = (long)row.Lapses,
            ObservedRate = row.Lapses / row.Exposed,
            FittedRate = fitted,
            ExpectedLapses = fitted * row.Exposed,
        };
    }

    private LifetimeRow Lifetime(long policies, long lapses, ObservedLifetime? observed)
    {
        var median = _curve.Median;
        var isNever = _curve.HalfNeverLapse(median);

        var claimed = isNever ? double.PositiveInfinity : median?.Value;
        return new LifetimeRow
        {
            Key = fit.Key,
            RiskGroup = riskGroup,
            Policies = policies,
            Lapses = lapses,
            LnLambda = _curve.LogLambda,
            Alpha = _curve.Alpha,
            MedianMonths = median,
            MeanMonths = _curve.MeanRemaining(0),
            IsExtrapolated = isNever ? true : _curve.IsBeyondData(median?.Value),
            Reason = _curve.Reason ?? WhyNo(median),
            IsContradicted = claimed is { } months
                ? observed?.RulesOut(months, slack: segment.Grain)
                : null,
        };
    }

    private string? WhyNo(Estimate? median)
    {
        if (_curve.HalfNeverLapse(median))
            return NoMedian;

        var isFreeBaseline = !fit.IsFlexible && !fit.Model.Distribution.IsParametric;
        if (isFreeBaseline && median is null)
            return MedianOutOfReach;

        return _curve.BeyondAnyLifetime();
    }

    private PercentileRow Percentile(double percent)
    {
        var months = _curve.Percentile(percent);
        return new PercentileRow
        {
            Key = fit.Key,
            RiskGroup = riskGroup,
            Percentile = percent,
            Months = months,
            IsExtrapolated = _curve.IsBeyondData(months?.Value),
        };
    }

    private IndexRow Index(int month) =>
        new()
        {
            Key = fit.Key,
            RiskGroup = riskGroup,
            Month = month,
            Survival = _curve.Survival(month),
            Hazard = _curve.Hazard(month),
            Odds = _curve.Odds(month),
            LapseIndex = _curve.Index(month),
            RiskScore = _curve.RiskScore(month),
            TimeRatio = _curve.TimeRatio(month),
            IsExtrapolated = _curve.IsBeyondData(month) == true,
        };

    private RemainingLifetimeRow RemainingLifetime(int month)
    {
        var median = _curve.MedianRemaining(month);
        return new RemainingLifetimeRow
        {
            Key = fit.Key,
            RiskGroup = riskGroup,
            Month = month,
            MeanMonths = _curve.MeanRemaining(month),
            MedianMonths = median,
            IsExtrapolated = _curve.IsBeyondData(month + median?.Value),
        };
    }
}
