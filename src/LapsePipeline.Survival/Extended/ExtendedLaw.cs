namespace LapsePipeline.Survival;

/// <summary>A law at one value of its parameters.</summary>
internal interface ILawCurve
{
    Jet LogSurvival(double logTime);

    Jet LogHazard(double logTime);
}

/// <summary>
/// A law of three parameters that extends a simpler one: a location, on which factors act; a
/// positive shape, which ShapeBy varies; and one more. A law gives its formulas and where to start.
/// </summary>
internal abstract class ExtendedLaw(string name) : LifetimeDistribution(name)
{
    private const int FewestTimes = 3;

    // A start that ends no higher than this above another has found the same summit.
    private const double SameHeight = 1e-7;

    // On a ridge or a plateau the variance of the shape, relative to its square, or of the third
    // parameter gives it away. So does a variance far above what it would be with all else known.
    private const double VarianceLimit = 1e4;
    private const double InflationLimit = 1e8;

    public override bool IsParametric => true;

    /// <summary>As coefficients name the three.</summary>
    public abstract (string Location, string Shape, string Third) Terms { get; }

    /// <summary>
    /// A location that stands for minus infinity, where that gives a curve like any other and so is
    /// a fair estimate. Null for a law without such an edge.
    /// </summary>
    public virtual double? LocationAtEdge => null;

    public bool LocationMayBeInfinite => LocationAtEdge is not null;

    public abstract ILawCurve At(Triple parameters);

    /// <summary>
    /// Each gives every group's parameters. The laws that it contains are among them.
    /// </summary>
    public abstract IEnumerable<Triple[]> Starts(ParametricLayout simpler);

    /// <summary>The expected further lifetime, which may be infinite.</summary>
    public abstract double MeanRemaining(Triple parameters, double time);

    /// <summary>Its parameters as those of the simpler laws, if it has such.</summary>
    public virtual PredictorLine? Line(Triple parameters) => null;

    internal sealed override Outcome Solve(SurvivalData data, Design design, Estimator estimator)
    {
        if ((design.ShapeObstacle() ?? TooFewTimes(design)) is { } obstacle)
            return Failure.NotEstimable(obstacle);

        var layout = new ExtendedLayout(design);
        var likelihood = new ExtendedLikelihood(this, layout);
        var climbs = Starts(layout.Simpler)
            .Select(start => Ascent.From(likelihood.Evaluate, layout.Nearest(start)))
            .ToList();

        // A summit below some other point is not the estimate, even if nothing better was found.
        var highest = climbs.Max(climb => climb.Value);
        var maximum = climbs
            .Where(climb => climb.Value >= highest - SameHeight)
            .Select(climb => climb.Maximum)
            .FirstOrDefault(summit =>
                summit is not null && IsDetermined(summit, layout, likelihood)
            );
        return maximum is null
            ? Failure.Diverged()
            : new ExtendedSolution(design, maximum, this, layout, likelihood);
    }

    internal sealed override CurveFamily ReadCurves(
        SnapshotReader reader,
        Design design,
        CurveFamily? whole
    ) => ExtendedCurves.Read(reader, design, this);

    private string? TooFewTimes(Design design)
    {
        var ends = design.Groups.SelectMany(group => group.Cells).Select(cell => cell.To);
        return ends.Distinct().Count() < FewestTimes
            ? $"Only two intervals were observed, and {Name} needs at least three. "
                + "Add boundaries, or use a simpler law."
            : null;
    }

    private bool IsDetermined(Maximum summit, ExtendedLayout layout, ExtendedLikelihood likelihood)
    {
        var information = Evaluation.Of(likelihood.Evaluate, summit.Parameters).Information;
        bool IsKnown(double[] weights, double unit)
        {
            var variance = summit.VarianceOf(weights);
            var inflation = variance * Vectors.Form(weights, information, weights);
            return variance < VarianceLimit * unit * unit && inflation < InflationLimit;
        }

        bool IsKnownIn(ExtendedWeights group) =>
            IsKnown(group.Shape, unit: Vectors.Dot(group.Shape, summit.Parameters))
            && IsKnown(group.Third, unit: Math.Max(1, Math.Abs(summit.Parameters[^1])))
            && (LocationMayBeInfinite || summit.VarianceOf(group.Location) < VarianceLimit);

        return layout.Groups.All(group => IsKnownIn(group.Weights));
    }
}
