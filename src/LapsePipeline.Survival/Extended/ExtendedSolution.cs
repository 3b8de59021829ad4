namespace LapsePipeline.Survival;

/// <summary>A fitted law of three parameters.</summary>
internal sealed class ExtendedSolution : Solution
{
    // Nearer than this to an edge, a climb could not tell that it should leave it.
    private const double FurthestStart = 4;

    private readonly ExtendedLaw _law;
    private readonly ExtendedLayout _layout;
    private readonly ExtendedLikelihood _likelihood;
    private readonly ExtendedWeights _baseline;

    // Null for a law whose location is always finite.
    private readonly EndlessLocations? _endless;

    public ExtendedSolution(
        Design design,
        Maximum maximum,
        ExtendedLaw law,
        ExtendedLayout layout,
        ExtendedLikelihood likelihood
    )
        : base(design, maximum)
    {
        _law = law;
        _layout = layout;
        _likelihood = likelihood;
        _baseline = layout.WeightsOf(profile: null);

        var locations = layout.Groups.Select(group => group.Weights.Location);
        _endless = law.LocationMayBeInfinite ? new EndlessLocations(maximum, locations) : null;

        // The baseline is a mean of the groups' locations, so one at the edge takes it there too.
        var isBaselineAtEdge = _endless?.FollowsToEdge(_baseline.Location) == true;
        Curves = new ExtendedCurves(design, maximum, law, layout, isBaselineAtEdge);
    }

    public override Objective Likelihood => _likelihood.Evaluate;

    public override IEnumerable<TermColumns> TestedTerms => _layout.Simpler.TestedTerms;

    public override CurveFamily Curves { get; }

    public override IEnumerable<Contrast> Contrasts()
    {
        var (location, shape, third) = _law.Terms;
        List<Contrast> ofLocation = [new(location, "", _baseline.Location), .. Design.Contrasts()];
        return
        [
            .. ofLocation.Select(contrast =>
                IsEndless(contrast) ? contrast with { Weights = null } : contrast
            ),
            .. _layout.Simpler.ShapeContrasts(shape),
            new Contrast(third, "", _baseline.Third),
        ];
    }

    public override double[] NeutralStart()
    {
        var fitted = Array.ConvertAll(_layout.Groups, group =>
            group.Weights.At(Maximum.Parameters)
        );
        var mean = fitted.Aggregate((a, b) => a + b) * (1.0 / fitted.Length);
        if (_law.LocationMayBeInfinite)
            mean = mean with { First = Math.Clamp(mean.First, -FurthestStart, FurthestStart) };
        return _layout.Nearest(Array.ConvertAll(fitted, _ => mean));
    }

    public override Maximum? Maximise(Objective restricted, double[] start) =>
        Ascent.From(restricted, start).Maximum;

    private bool IsEndless(Contrast contrast) =>
        contrast.Weights is { } weights
        && _endless?.IsEndless(Vectors.Padded(weights, _layout.Count)) == true;
}
