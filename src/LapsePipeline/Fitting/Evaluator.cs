using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Fitting;

/// <summary>
/// Reads figures off one risk group's curve. The result tables, 'lapse predict' and the report all
/// ask here, and so agree. Times are policy months, and may have a fraction.
/// </summary>
internal sealed class Evaluator(SurvivalCurve curve, string distribution, FitScope scope)
{
    // Lapses have all but stopped once their rate is this share of its average so far.
    private const double ShareOfRateWhenStopped = 0.1;

    public bool IsKnown => curve.IsKnown;

    /// <summary>Why the group has no estimate, or none against the baseline.</summary>
    public string? Reason => curve.Reason;

    public double? LogLambda => curve.LogLambda;

    public double? Alpha => curve.Alpha;

    public Estimate? Median => ToGrain(curve.Median);

    public Estimate? Percentile(double percent) => ToGrain(curve.Percentile(percent));

    public Estimate? Survival(double month) => curve.Survival(month);

    public Estimate? Hazard(double month) => curve.Hazard(month);

    public double? Odds(double month) => curve.Odds(month);

    public Estimate? Index(double month) => curve.Index(month);

    public Estimate? RiskScore(double month) => curve.RiskScore(month);

    public Estimate? TimeRatio(double month) => curve.TimeRatio(month);

    /// <summary>
    /// Lapses that fall on an anniversary count only if that day lies between the two.
    /// </summary>
    public Estimate? LapseProbability(double from, double to) =>
        curve.LapseProbability(scope.Timing.InLapses(from), scope.Timing.InLapses(to));

    public double? MeanRemaining(double month) => curve.MeanRemaining(scope.Timing.InLapses(month));

    public Estimate? MedianRemaining(double month) =>
        ToGrain(curve.MedianRemaining(scope.Timing.InLapses(month)));

    public bool? IsBeyondData(double? month) => month is null ? null : month > scope.LastMonth;

    /// <summary>Tells a median that is never reached from one that is only unknown.</summary>
    /// <param name="median">From inception or from any later time.</param>
    public bool HalfNeverLapse(Estimate? median) =>
        median is null && IsKnown && distribution == LifetimeDistribution.WeibullCure.Name;

    /// <summary>Words in place of the median, if over half would outlast any lifetime.</summary>
    public string? BeyondAnyLifetime()
    {
        if (
            curve.CumulativeHazard(0, Limits.LongestLifetime) is not { } ever
            || ever >= Math.Log(2)
        )
            return null;

        var end = scope.LastMonth;
        var soFar = curve.CumulativeHazard(0, end) ?? 0;
        var inNextYear = curve.CumulativeHazard(end, end + 12) ?? 0;
        var haveStopped = inNextYear / 12 < ShareOfRateWhenStopped * soFar / end;
        return haveStopped
            ? $"About {1 - Math.Exp(-soFar):0%} lapse, and then lapses "
                + "all but stop, so there is no median."
            : "Lapses are so rare that most of these policies would outlast "
                + "any lifetime, so there is no median.";
    }

    private Estimate? ToGrain(Estimate? months) => DateGrain.Widened(months, scope.Grain);
}
