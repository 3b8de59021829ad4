namespace LapsePipeline.Survival;

/// <summary>Proportional hazards on a stepped baseline: the effects, then the baseline's parameters.</summary>
internal class StepSolution(Design design, Maximum maximum, BaselineStep[] steps) : Solution(design, maximum)
{
    public override double? LogLikelihood => null;

    public override Objective? Likelihood => null;

    public IReadOnlyList<HypothesisTest> Tests { get; init; } = [];

    public override IEnumerable<HypothesisTest> FurtherTests() => Tests;

    public override SurvivalCurve Curve(int[]? levels)
    {
        var order = Maximum.Parameters.Length;
        var effects = levels is null ? new double[order] : Vectors.Padded(Design.Effects(levels), order);
        var coordinates = CurveCoordinates.Of(Maximum, [effects, .. Enumerable.Range(Design.Width, order - Design.Width).Select(i => Vectors.Unit(order, i))]);
        var baselineParameters = coordinates.Values[1..];
        var baseline = new StepShape(steps, Dual.Constant(0, coordinates.Values.Length), baselineParameters);
        return new SurvivalCurve(levels is null ? baseline : new StepShape(steps, coordinates.Values[0], baselineParameters), baseline, coordinates);
    }

    public override double[] NeutralStart() => new double[Maximum.Parameters.Length];
}

/// <summary>What the stepped-baseline methods ask of the data before they start.</summary>
internal abstract class StepMethod(string name) : LifetimeDistribution(name)
{
    internal sealed override Outcome Solve(SurvivalData data, Design design, Estimator estimator)
    {
        if (design.ShapeFactor is not null) return Failure.NotEstimable($"{Name} has one baseline for all groups and no shape to vary. Use ShapeBy with a parametric law.");
        var grid = new IntervalGrid(design);
        if (!data.HasOnlyLifeTables || grid.All.Zip(grid.All.Skip(1)).Any(pair => pair.Second.From < pair.First.To))
            return Failure.NotEstimable($"{Name} needs life tables that share their boundaries.");
        if (grid.Estimable.Count == 0) return Failure.NotEstimable("No interval has both a lapse and a survivor.");

        // A diverging effect stops moving once its derivatives underflow, with a variance that gives it away.
        var outcome = Solve(design, grid);
        return outcome is Solution solution && !design.Groups.All(group => IsDetermined(solution.Maximum, design.Effects(group.Levels))) ? Failure.Diverged() : outcome;
    }

    protected abstract Outcome Solve(Design design, IntervalGrid grid);

    private static bool IsDetermined(Maximum maximum, double[] effects)
    {
        var weights = Vectors.Padded(effects, maximum.Parameters.Length);
        return Vectors.Form(weights, maximum.Covariance, weights) < 1e6;
    }
}
