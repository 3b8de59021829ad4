using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace LapsePipeline.Survival;

/// <summary>
/// Limits for a raw rate: normal where both outcomes number 5 or more, else exact
/// (Clopper–Pearson).
/// </summary>
public static class RateLimits
{
    private const double FewestForNormal = 5;
    private const double Confidence = 0.95;
    private const double BothTails = 0.05;

    // The step after one so small would be its square.
    private const double Accuracy = 1e-6;
    private const int MostSteps = 100;

    private const int MostRemembered = 1000;

    private static readonly Estimate?[] Remembered = new Estimate?[
        2 * (int)FewestForNormal * MostRemembered
    ];

    public static bool IsNormal(double events, double exposed) =>
        events >= FewestForNormal && exposed - events >= FewestForNormal;

    /// <summary>The rate with 95% limits.</summary>
    public static Estimate Of(double events, double exposed) =>
        IsNormal(events, exposed)
            ? WithMargin(events, exposed, Estimate.Z)
            : Exact95(events, exposed);

    /// <summary>
    /// Šidák's band, which holds for all of <paramref name="rates"/> independent rates at once with
    /// 95% confidence.
    /// </summary>
    public static Estimate Simultaneous(double events, double exposed, int rates)
    {
        var confidenceOfEach = Math.Pow(Confidence, 1.0 / rates);
        return WithLimits(events, exposed, tail: (1 - confidenceOfEach) / 2);
    }

    private static Estimate WithMargin(double events, double exposed, double errors)
    {
        var rate = events / exposed;
        var margin = errors * Math.Sqrt(rate * (1 - rate) / exposed);
        return new Estimate(rate, Math.Max(0, rate - margin), Math.Min(1, rate + margin));
    }

    // Thin groups ask for the same few small counts millions of times.
    private static Estimate Exact95(double events, double exposed)
    {
        var isSmallCount =
            exposed is > 0 and < MostRemembered
            && events >= 0
            && events < FewestForNormal * 2
            && double.IsInteger(exposed)
            && double.IsInteger(events);
        if (!isSmallCount)
            return WithLimits(events, exposed, tail: BothTails / 2);

        var place = (int)(events * MostRemembered + exposed);
        return Remembered[place] ??= WithLimits(events, exposed, tail: BothTails / 2);
    }

    /// <param name="tail">The chance left beyond each limit.</param>
    private static Estimate WithLimits(double events, double exposed, double tail)
    {
        var rate = events / exposed;
        if (IsNormal(events, exposed))
            return WithMargin(events, exposed, Normal.InvCDF(0, 1, 1 - tail));

        // The limits are found for the rarer outcome.
        var survivors = Math.Max(0, exposed - events);
        if (events <= survivors)
        {
            return new Estimate(
                rate,
                Lower: ExactLower(events, survivors, tail),
                Upper: ExactUpper(events, survivors, tail)
            );
        }

        return new Estimate(
            rate,
            Lower: 1 - ExactUpper(survivors, events, tail),
            Upper: 1 - ExactLower(survivors, events, tail)
        );
    }

    private static double ExactLower(double rare, double common, double tail) =>
        rare <= 0 ? 0 : BetaQuantile(rare, common + 1, tail);

    private static double ExactUpper(double rare, double common, double tail) =>
        rare <= 0
            ? -Accurate.ExpM1(Math.Log(tail) / common)
            : BetaQuantile(rare + 1, common, 1 - tail);

    // Newton's method on the log scale, so that a rate of one in a million keeps its digits. The
    // log of the distribution function is concave there, so from any start the steps close in from
    // below.
    private static double BetaQuantile(double a, double b, double probability)
    {
        var logBeta = SpecialFunctions.BetaLn(a, b);
        var logRate = Math.Log(a / (a + b));
        for (var steps = 0; steps < MostSteps; steps++)
        {
            var rate = Math.Exp(logRate);
            var logBelow = Math.Log(SpecialFunctions.BetaRegularized(a, b, rate));
            var slope = Math.Exp(
                a * logRate + (b - 1) * Accurate.Log1P(-rate) - logBeta - logBelow
            );
            var step = (Math.Log(probability) - logBelow) / slope;
            logRate = Math.Min(logRate + step, logRate / 2);
            if (Math.Abs(step) < Accuracy)
                return Math.Exp(logRate);
            if (!double.IsFinite(logRate))
                break;
        }

        // The widest limit is always a safe one.
        return probability < 0.5 ? 0 : 1;
    }
}
