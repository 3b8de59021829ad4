namespace LapsePipeline.Survival;

/// <summary>A link with a straight line in ln t.</summary>
internal sealed class ParametricLaw(string name, Link link, bool hasFreeShape = true)
    : LifetimeDistribution(name)
{
    // Far out on a ridge the derivatives underflow and the steps stop, with variances that give it
    // away. The first is relative to α², and the second to α where that is above 1.
    private const double ShapeVarianceLimit = 1e4;
    private const double LocationVarianceLimit = 1e6;

    public override bool IsParametric => true;

    public Link Link { get; } = link;

    internal override Outcome Solve(SurvivalData data, Design design, Estimator estimator)
    {
        if (ShapeObstacle(design) is { } obstacle)
            return Failure.NotEstimable(obstacle);

        var layout = new ParametricLayout(design, hasFreeShape);
        var isConstrained = estimator == Estimator.Constrained;
        if (isConstrained && ConstrainedSurvivalFit.Obstacle(data, layout) is { } reason)
            return Failure.NotEstimable(reason);

        var likelihood = new ParametricLikelihood(Link, layout);
        var maximum = isConstrained
            ? new ConstrainedSurvivalFit(Link, layout).Solve(likelihood.Evaluate)
            : Newton.Maximise(likelihood.Evaluate, likelihood.Start());
        if (maximum is null || !layout.Groups.All(group => IsDetermined(group, layout, maximum)))
            return Failure.Diverged();

        return new ParametricSolution(design, maximum, Link, layout, likelihood);
    }

    internal override CurveFamily ReadCurves(
        SnapshotReader reader,
        Design design,
        CurveFamily? whole
    ) =>
        new ParametricCurves(
            design,
            reader.Estimates(),
            Link,
            new ParametricLayout(design, hasFreeShape)
        );

    private string? ShapeObstacle(Design design)
    {
        if (!hasFreeShape && design.ShapeFactor is not null)
            return $"The {Name} has no shape to vary. Use ShapeBy with the Weibull.";

        return hasFreeShape ? design.ShapeObstacle() : null;
    }

    private static bool IsDetermined(GroupWeights group, ParametricLayout layout, Maximum maximum)
    {
        var alpha = layout.LineOf(group, maximum.Parameters).Alpha;
        return maximum.VarianceOf(group.Shape) < ShapeVarianceLimit * alpha * alpha
            && maximum.VarianceOf(group.Location) < LocationVarianceLimit * Math.Max(1, alpha);
    }
}
