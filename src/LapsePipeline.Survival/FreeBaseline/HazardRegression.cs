namespace LapsePipeline.Survival;

/// <summary>A cell, with the x and the offset of its ln(−ln p).</summary>
internal readonly record struct HazardRow(double[] Weights, double Offset, IntervalCounts Cell);

/// <summary>
/// Binomial regression with the complementary log-log link: ln(−ln p) = x′θ + offset.
/// </summary>
internal sealed class HazardRegression(IReadOnlyList<HazardRow> rows)
{
    /// <summary>
    /// Newton on the observed information, which converges quickly. The covariance is from the
    /// expected, as for any generalised linear model.
    /// </summary>
    public Maximum? Fit(double[] start) =>
        Newton.Maximise(EvaluateObserved, start)?.WithCovarianceFrom(Evaluate);

    /// <summary>The likelihood, with its expected information.</summary>
    public double Evaluate(double[] parameters, double[] gradient, double[] information) =>
        AddRows(parameters, gradient, information, isExpected: true);

    private double EvaluateObserved(double[] parameters, double[] gradient, double[] information) =>
        AddRows(parameters, gradient, information, isExpected: false);

    // Each cell gives d ln(1 − e^−H) − (n − d)H, with H = −ln p.
    private double AddRows(
        double[] parameters,
        double[] gradient,
        double[] information,
        bool isExpected
    )
    {
        var total = 0.0;
        foreach (var (weights, offset, cell) in rows)
        {
            var hazard = Math.Exp(Vectors.Dot(weights, parameters) + offset);
            var ofLapses = cell.Lapses > 0 ? cell.Lapses * Accurate.Log1MinusExp(-hazard) : 0;
            total += ofLapses - cell.Survivors * hazard;

            // The slope of one lapse's term in ln H.
            var lapseSlope = hazard / Accurate.ExpM1(hazard);
            var slope = cell.Lapses * lapseSlope - cell.Survivors * hazard;
            var curvature = isExpected
                ? cell.Exposed * hazard * lapseSlope
                : cell.Survivors * hazard + cell.Lapses * lapseSlope * (hazard + lapseSlope - 1);
            Vectors.AddScaled(gradient, slope, weights);
            Vectors.AddOuter(information, curvature, weights, weights);
        }

        return total;
    }
}
