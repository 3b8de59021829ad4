using LapsePipeline.Grouping;
using LapsePipeline.Grouping.Exposures;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>Lapses over exposure, by count or by amount, and how far it can be trusted.</summary>
internal sealed class ObservedRate
{
    // Limited fluctuation: full credibility when the rate is within 5% with 95% confidence.
    private const double Precision = 0.05;
    private const double NormalQuantile = 1.959963984540054;
    private const double FullCredibility = NormalQuantile * NormalQuantile / Precision / Precision;

    // Less than this is what rounding leaves of no exposure.
    private const double LeastExposure = 1e-6;

    private ObservedRate(Exposed exposed, Measure measure)
    {
        Measure = measure;
        Exposure = Measured(exposed.Years);
        Lapses = Measured(exposed.Lapses);

        var rate = Lapses / Exposure;
        SampleSize = measure == Measure.Count ? Exposure : SampleSizeByAmount(exposed, rate);

        // A lapse soon after entry has less than a year's exposure, so a thin year's rate can pass
        // 1 and have no limits.
        var limits = rate <= 1 ? RateLimits.Of(rate * SampleSize, SampleSize) : null;
        Rate = new Estimate(rate, limits?.Lower, limits?.Upper);
    }

    public Measure Measure { get; }

    public double Exposure { get; }

    public double Lapses { get; }

    public Estimate Rate { get; }

    /// <summary>The policy years that the exposure is worth as evidence.</summary>
    public double SampleSize { get; }

    public double Credibility
    {
        get
        {
            var rate = Rate.Value;
            var lapsesNeeded = FullCredibility * (rate < 1 ? 1 - rate : 1);
            var byNormalLaw = Math.Sqrt(rate * SampleSize / lapsesNeeded);

            // The normal law fails where few survive, and the exact limit then knows better.
            var byLimit = Rate.Lower < rate ? Precision * rate / (rate - Rate.Lower.Value) : 1;
            return Math.Min(1, Math.Min(byNormalLaw, byLimit));
        }
    }

    /// <summary>By count, and by amount if there are any. Neither without exposure.</summary>
    public static IEnumerable<ObservedRate> Of(Exposed exposed)
    {
        if (Of(exposed, Measure.Count) is { } byCount)
            yield return byCount;
        if (Of(exposed, Measure.Amount) is { } byAmount)
            yield return byAmount;
    }

    /// <summary>Null without exposure of that kind.</summary>
    public static ObservedRate? Of(Exposed exposed, Measure measure) =>
        HasExposure(exposed, measure) ? new ObservedRate(exposed, measure) : null;

    public double Measured(Weight weight) => weight.By(Measure);

    /// <summary>The actual lapses over some that were expected.</summary>
    public Estimate? Against(double? expected) =>
        expected > 0
            ? new Estimate(
                Lapses / expected.Value,
                Rate.Lower * Exposure / expected,
                Rate.Upper * Exposure / expected
            )
            : null;

    private static bool HasExposure(Exposed exposed, Measure measure) =>
        exposed.Years.Count >= LeastExposure
        && (measure == Measure.Count || exposed.Years is { Amount: > LeastExposure, Square: > 0 });

    // Unequal amounts make a sample worth fewer policies than it has, and never more lapses.
    private static double SampleSizeByAmount(Exposed exposed, double rate)
    {
        var years = exposed.Years;
        var effective = Math.Min(years.Count, years.Amount * years.Amount / years.Square);
        return rate > 0 ? Math.Min(effective, exposed.Lapses.Count / rate) : effective;
    }
}
