namespace LapsePipeline.Survival;

/// <summary>
/// Cox's partial likelihood from counts, with Efron's ties (Planchet and Durand, 3.3).
/// </summary>
internal sealed class CoxMethod() : StepMethod("cox")
{
    protected override Outcome Solve(Design design, IntervalGrid grid)
    {
        if (grid.Estimable.Any(interval => interval.Lapses != Math.Round(interval.Lapses)))
            return Failure.NotEstimable("Efron's ties need whole numbers of lapses.");

        var partialLikelihood = PartialLikelihood(grid);
        if (Newton.Maximise(partialLikelihood, new double[design.Width]) is not { } maximum)
            return Failure.Diverged();

        var riskSets = RiskSets(grid, maximum.Parameters).ToArray();
        var curves = new StepCurves(design, WithBaseline(maximum, riskSets), grid.Steps());
        var tests = ProportionalityTest.Of(design, riskSets.Select(set => set.Score()));
        return new CoxSolution(design, maximum, partialLikelihood, curves, tests);
    }

    private static Objective PartialLikelihood(IntervalGrid grid) =>
        (beta, gradient, information) =>
            RiskSets(grid, beta).Sum(set => set.AddTo(gradient, information));

    private static IEnumerable<RiskSet> RiskSets(IntervalGrid grid, double[] beta) =>
        grid.Estimable.Select(interval => RiskSet.Of(interval, beta));

    /// <summary>
    /// The effects β followed by each interval's γ. Each γ is a function of β plus an independent
    /// error, which gives their joint covariance.
    /// </summary>
    private static Maximum WithBaseline(Maximum maximum, RiskSet[] riskSets)
    {
        var gammas = riskSets.Select(set => set.LogBaselineHazard());
        Dual[] parameters = [.. Dual.Variables(maximum.Parameters), .. gammas];
        var slopes = Array.ConvertAll(parameters, parameter => parameter.Gradient);

        var order = parameters.Length;
        var covariance = new double[order * order];
        for (var i = 0; i < order; i++)
        {
            for (var j = 0; j < order; j++)
                covariance[i * order + j] = Vectors.Form(slopes[i], maximum.Covariance, slopes[j]);
        }

        foreach (var (interval, set) in riskSets.Index())
        {
            var gamma = maximum.Parameters.Length + interval;
            covariance[gamma * order + gamma] += set.BaselineVariance;
        }

        var values = Array.ConvertAll(parameters, parameter => parameter.Value);
        return maximum with { Parameters = values, Covariance = covariance };
    }
}
