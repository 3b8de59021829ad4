namespace LapsePipeline.Survival;

/// <summary>ln(−ln p_ij) = γ_j + β′z_i by binomial maximum likelihood.</summary>
internal sealed class GroupedHazardsMethod() : StepMethod("grouped_ph")
{
    protected override Outcome Solve(Design design, IntervalGrid grid)
    {
        var start = grid.Start(design.Width);
        if (start.Length > Design.MaxParameters)
            return Failure.NotEstimable($"With a hazard for each interval the model has {start.Length} parameters and the limit is {Design.MaxParameters}. Use wider intervals.");

        var rows = grid.Estimable.Select(interval => interval.Cells.Select(cell =>
        {
            var weights = Vectors.Padded(cell.Effects, start.Length);
            weights[design.Width + interval.Index] = 1;
            return new HazardRegression.Row(weights, 0, cell.Cell);
        }).ToArray()).ToArray();
        var regression = new HazardRegression([.. rows.SelectMany(row => row)]);
        if (regression.Fit(start) is not { } maximum) return Failure.Diverged();

        var scores = grid.Estimable.Select(interval => ScoreOfEffects(design.Width, interval, new HazardRegression(rows[interval.Index]), maximum.Parameters));
        return new HazardRegressionSolution(design, maximum, grid.Steps(), regression, start)
        {
            EdgeParameters = grid.All.Count - grid.Estimable.Count,
            Tests = ProportionalityTest.Of(design, scores),
        };
    }

    // The interval's own γ is profiled out of its information.
    private static IntervalScore ScoreOfEffects(int width, GridInterval interval, HazardRegression regression, double[] parameters)
    {
        var whole = Evaluation.Of(regression.Evaluate, parameters);
        var gamma = width + interval.Index;
        var information = Vectors.Submatrix(whole.Information, parameters.Length, [.. Enumerable.Range(0, width)]);
        var cross = whole.Information.AsSpan(gamma * parameters.Length, width).ToArray();
        Vectors.AddOuter(information, -1 / whole.Information[gamma * parameters.Length + gamma], cross, cross);
        return new IntervalScore(interval.To, whole.Gradient[..width], information);
    }
}
