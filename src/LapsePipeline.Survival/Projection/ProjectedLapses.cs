using MathNet.Numerics;

namespace LapsePipeline.Survival;

/// <summary>The lapses expected over some time.</summary>
/// <param name="Count">With limits for the number that will be seen.</param>
/// <param name="StandardError">Of that number, from everything that the limits allow for.</param>
/// <param name="Amount">The amount that is expected to lapse.</param>
public sealed record ProjectedLapses(Estimate Count, double StandardError, double Amount)
{
    // On the scale of this power, a Poisson or binomial count is close to symmetric.
    private const double Power = 2 / 3.0;

    /// <summary>
    /// The two-sided chance of a count as far from the forecast as this one. The limits need not be
    /// even, so the count is measured against the one on its own side.
    /// </summary>
    public double PValue(double actual)
    {
        var expected = Count.Value;
        var limit = actual > expected ? Count.Upper : Count.Lower;
        if (limit is not > 0)
            return PValue(actual, expected, StandardError);

        var margin = Math.Abs(Math.Pow(limit.Value, Power) - Math.Pow(expected, Power));
        return PValue(actual, expected, margin / Estimate.Z / ErrorOfPower(expected, 1));
    }

    internal static double PValue(double actual, double expected, double standardError)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(actual, 0);
        ArgumentOutOfRangeException.ThrowIfLessThan(expected, 0);
        ArgumentOutOfRangeException.ThrowIfLessThan(standardError, 0);

        // The correction for continuity: half a lapse towards the forecast, and never past it.
        var corrected =
            actual > expected ? Math.Max(expected, actual - 0.5) : Math.Min(expected, actual + 0.5);
        if (corrected == expected)
            return 1;
        if (expected == 0)
            return 0;

        var distance = Math.Pow(corrected, Power) - Math.Pow(expected, Power);
        var score = distance / ErrorOfPower(expected, standardError);
        var normalTail = SpecialFunctions.Erfc(Math.Abs(score) / Constants.Sqrt2);
        if (actual <= expected)
            return normalTail;

        // Under a few expected lapses the normal tail is far too thin, so the Poisson's sets a
        // floor.
        var poissonTail = 2 * SpecialFunctions.GammaLowerRegularized(actual, expected);
        return Math.Clamp(poissonTail, normalTail, 1);
    }

    /// <param name="variance">From chance and the parameters.</param>
    /// <param name="level">How far the level of the hazard may move.</param>
    internal static ProjectedLapses Of(
        double mean,
        double variance,
        LevelMargin level,
        double policies
    )
    {
        if (mean is not > 0)
            return new ProjectedLapses(new Estimate(0, null, null), Math.Sqrt(variance), Amount: 0);

        // However high the level, no more than all the policies can lapse.
        var logStaying = Accurate.Log1P(-Math.Min(1, mean / policies));
        var atLowLevel = policies * -Accurate.ExpM1(logStaying * Math.Exp(-level.Below));
        var atHighLevel = policies * -Accurate.ExpM1(logStaying * Math.Exp(level.Above));

        // The two errors are independent, so on each side their margins add in squares.
        var centre = Math.Pow(mean, Power);
        var margin = Estimate.Z * ErrorOfPower(mean, Math.Sqrt(variance));

        var above = double.Hypot(margin, Math.Pow(atHighLevel, Power) - centre);
        var byChance = Math.Pow(Math.Max(0, centre - margin), 1 / Power);

        // Below, they add as logs: two errors that each leave some lapses do not together leave none.
        var lower =
            mean * Math.Exp(-double.Hypot(Math.Log(mean / byChance), Math.Log(mean / atLowLevel)));
        var upper = Math.Min(policies, Math.Pow(centre + above, 1 / Power));

        var errorOfLevel = (atHighLevel - atLowLevel) / (2 * Estimate.Z);
        var standardError = double.Hypot(Math.Sqrt(variance), errorOfLevel);
        return new ProjectedLapses(new Estimate(mean, lower, upper), standardError, Amount: 0);
    }

    // The delta method: the slope of m^(2/3) is (2/3)/∛m.
    private static double ErrorOfPower(double mean, double standardError) =>
        Power * standardError / Math.Cbrt(mean);
}
