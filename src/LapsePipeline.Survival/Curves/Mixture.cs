namespace LapsePipeline.Survival;

/// <summary>Risk groups taken together, each on its own curve.</summary>
public static class Mixture
{
    /// <summary>
    /// The share of some policies in force at <paramref name="from"/> that lapses before
    /// <paramref name="to"/>. The limits allow for curves that share a model's parameters. A free
    /// baseline's last hazard goes on. Null without policies, or if a curve is not known.
    /// </summary>
    /// <param name="policies">How many follow each curve.</param>
    public static Estimate? LapseProbability(
        IReadOnlyDictionary<SurvivalCurve, double> policies,
        double from,
        double to
    )
    {
        ArgumentNullException.ThrowIfNull(policies);
        ArgumentOutOfRangeException.ThrowIfNegative(from);
        ArgumentOutOfRangeException.ThrowIfLessThan(to, from);
        if (!policies.Values.All(count => count >= 0))
            throw new ArgumentException("A number of policies is 0 or more.", nameof(policies));

        var total = policies.Values.Sum();
        var lapsing = 0.0;
        var gradient = new ModelGradient();
        foreach (var (curve, count) in policies.Where(group => group.Value > 0))
        {
            var hazard = curve.Shape?.Continued().CumulativeHazard(from, to);
            if (hazard is not { } known || curve.Coordinates is null)
                return null;

            // A curve may be so steep that nobody is left on it.
            var share = count / total;
            if (!double.IsFinite(known.Value))
            {
                lapsing += share;
                continue;
            }

            lapsing -= share * Accurate.ExpM1(-known.Value);
            gradient.Add(curve.Coordinates, known.Gradient, share * Math.Exp(-known.Value));
        }

        return total > 0 ? WithLimits(Math.Min(1, lapsing), Math.Sqrt(gradient.Variance())) : null;
    }

    // On the scale of the log hazard, as for a single curve.
    private static Estimate? WithLimits(double rate, double standardError)
    {
        var hazard = -Accurate.Log1P(-rate);
        var errorOfLog = standardError / ((1 - rate) * hazard);
        return Estimate.From(Math.Log(hazard), errorOfLog, log => -Accurate.ExpM1(-Math.Exp(log)));
    }
}
