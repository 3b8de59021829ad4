namespace LapsePipeline.Survival;

/// <summary>
/// One point of Rioux and Luong's regression: the observed ln(−ln p̂) of some joined cells, against
/// the fitted β′z + ln Σ width · e^γ over their intervals.
/// </summary>
internal sealed class DistancePoint
{
    private readonly double[] _effects;
    private readonly Part[] _parts;
    private readonly double _observed;

    public DistancePoint(JoinedCells joined, SharedHazards hazards)
    {
        int GammaOf(int interval) => joined.Effects.Length + hazards.ParameterOf(interval);

        _effects = joined.Effects;
        _parts = [.. joined.Parts.Select(part => new Part(GammaOf(part.Interval), part.Cell))];
        _observed = Math.Log(_parts.Sum(part => part.ObservedHazard));
    }

    /// <summary>
    /// The inverse of the observed value's variance at the fitted p. For a single interval this is
    /// n p (ln p)²/(1 − p).
    /// </summary>
    public double Weight(double[] parameters)
    {
        var risk = Math.Exp(Vectors.Dot(_effects, parameters));
        var hazard = 0.0;
        var variance = 0.0;
        foreach (var part in _parts)
        {
            var ofPart = risk * part.BaselineHazard(parameters);
            hazard += ofPart;
            variance += Accurate.ExpM1(ofPart) / part.Cell.Exposed;
        }

        return Math.Pow(hazard, 2) / variance;
    }

    /// <summary>Returns −½ w r², with r the residual, and adds its derivatives.</summary>
    /// <param name="isExact">
    /// Over joined intervals the fitted value is curved in γ. The exact information allows for
    /// that; the paper's covariance does not.
    /// </param>
    public double AddTo(
        double weight,
        double[] parameters,
        double[] gradient,
        double[] information,
        bool isExact
    )
    {
        var baseline = _parts.Sum(part => part.BaselineHazard(parameters));
        var residual = _observed - Vectors.Dot(_effects, parameters) - Math.Log(baseline);

        // The fitted value's slope in a γ is that γ's share of the baseline hazard.
        var shares = new double[parameters.Length];
        foreach (var part in _parts)
            shares[part.Parameter] += part.BaselineHazard(parameters) / baseline;
        double[] slope = [.. _effects, .. shares[_effects.Length..]];

        Vectors.AddScaled(gradient, weight * residual, slope);
        Vectors.AddOuter(information, weight, slope, slope);
        if (isExact && _parts.Length > 1)
            SubtractCurvature(information, weight * residual, shares);

        return -weight * residual * residual / 2;
    }

    // The Hessian of ln Σ e^γ is diag(s) − ss′, with s the shares.
    private static void SubtractCurvature(double[] information, double weight, double[] shares)
    {
        Vectors.AddOuter(information, weight, shares, shares);
        for (var i = 0; i < shares.Length; i++)
            information[i * shares.Length + i] -= weight * shares[i];
    }

    /// <param name="Parameter">The place of the cell's γ among all the parameters.</param>
    private readonly record struct Part(int Parameter, IntervalCounts Cell)
    {
        public double ObservedHazard => -Accurate.Log1P(-Cell.Lapses / Cell.Exposed);

        public double BaselineHazard(double[] parameters) =>
            (Cell.To - Cell.From) * Math.Exp(parameters[Parameter]);
    }
}
