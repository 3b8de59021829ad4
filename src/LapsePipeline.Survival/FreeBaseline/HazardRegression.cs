namespace LapsePipeline.Survival;

/// <summary>Binomial regression with the complementary log-log link: ln(−ln p) = x′θ + offset.</summary>
internal sealed class HazardRegression(IReadOnlyList<HazardRegression.Row> rows)
{
    /// <summary>Newton on the observed information, which converges quickly. The covariance is from the expected, as for any generalised linear model.</summary>
    public Maximum? Fit(double[] start) =>
        Newton.Maximise((parameters, gradient, information) => Add(parameters, gradient, information, isExpected: false), start)?.WithCovarianceFrom(Evaluate);

    public double Evaluate(double[] parameters, double[] gradient, double[] information) => Add(parameters, gradient, information, isExpected: true);

    private double Add(double[] parameters, double[] gradient, double[] information, bool isExpected)
    {
        var total = 0.0;
        foreach (var (weights, offset, cell) in rows)
        {
            var hazard = Math.Exp(Vectors.Dot(weights, parameters) + offset);
            var ratio = hazard / Accurate.ExpM1(hazard);
            total += (cell.Lapses > 0 ? cell.Lapses * Accurate.Log1MinusExp(-hazard) : 0) - cell.Survivors * hazard;
            Vectors.AddScaled(gradient, cell.Lapses * ratio - cell.Survivors * hazard, weights);
            var curvature = isExpected ? cell.Exposed * hazard * ratio : cell.Survivors * hazard + cell.Lapses * ratio * (hazard + ratio - 1);
            Vectors.AddOuter(information, curvature, weights, weights);
        }

        return total;
    }

    internal readonly record struct Row(double[] Weights, double Offset, Cell Cell);
}

/// <summary>A stepped baseline fitted by the likelihood of the life table.</summary>
internal sealed class HazardRegressionSolution(Design design, Maximum maximum, BaselineStep[] steps, HazardRegression regression, double[] start)
    : StepSolution(design, maximum, steps)
{
    /// <summary>Intervals whose hazard is estimated as zero or infinite. They have no entry in the covariance, and count for AIC.</summary>
    public int EdgeParameters { get; init; }

    public IReadOnlyList<Contrast> LeadingContrasts { get; init; } = [];

    public override int ParameterCount => base.ParameterCount + EdgeParameters;

    public override double? LogLikelihood => Maximum.Value;

    public override Objective Likelihood => regression.Evaluate;

    public override IEnumerable<Contrast> Contrasts() => LeadingContrasts.Concat(base.Contrasts());

    public override double[] NeutralStart() => start;
}
