using LapsePipeline.Deriving.Actuarial;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Basis;

/// <summary>
/// Moves a set of yearly rates to the experience that a basis rests on: first their level, by all
/// policy years together, and then each year by its own lapses.
/// </summary>
internal static class Smoothing
{
    /// <summary>The rates that are being moved count for as much as so many lapses.</summary>
    public const double PriorLapses = 20;

    private const double HighestRate = 0.99;
    private const int Steps = 30;

    /// <param name="observed">For each of the rates. Null in a year without exposure.</param>
    public static Estimate[] Apply(Estimate[] rates, ObservedRate?[] observed)
    {
        var level = Level(rates, observed);
        return
        [
            .. rates.Zip(observed, (rate, raw) => Blend(LevelAdjustment.Apply(level, rate), raw)),
        ];
    }

    /// <summary>Towards a raw rate, and at least as far as the nearer of its 95% limits.</summary>
    public static Estimate Blend(Estimate rate, ObservedRate? observed)
    {
        if (observed is not { Rate: var raw })
            return rate;

        var expected = observed.SampleSize * rate.Value;
        var weight = expected / (expected + PriorLapses);
        var blended = double.Lerp(rate.Value, raw.Value, weight);
        var held = Math.Clamp(blended, raw.Lower ?? 0, raw.Upper ?? 1);
        if (held != blended)
            weight = (held - rate.Value) / (raw.Value - rate.Value);

        // A thin year's raw rate can pass 1, and then has no limits.
        double? Limit(double? own, double ofRaw) =>
            own is { } known ? double.Lerp(known, ofRaw, weight) : null;
        var value = Math.Min(held, Math.Max(rate.Value, HighestRate));
        var lower = Limit(rate.Lower, raw.Lower ?? 0);
        var upper = Limit(rate.Upper, raw.Upper ?? 1);
        return new Estimate(value, lower > value ? value : lower, upper < value ? value : upper);
    }

    // The multiple m of the hazards at which expected + 20 m equals actual + 20.
    private static double Level(Estimate[] rates, ObservedRate?[] observed)
    {
        var actual = observed.Sum(raw => raw?.SampleSize * raw?.Rate.Value) ?? 0;
        double ExpectedAt(double multiple) =>
            rates
                .Zip(observed, (rate, raw) =>
                    raw?.SampleSize * LevelAdjustment.Apply(multiple, rate.Value)
                )
                .Sum()
            ?? 0;

        var level = 1.0;
        for (var step = 0; step < Steps; step++)
            level *= (actual + PriorLapses) / (ExpectedAt(level) + PriorLapses * level);
        return level;
    }
}
