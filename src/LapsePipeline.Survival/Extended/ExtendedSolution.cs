namespace LapsePipeline.Survival;

/// <summary>A fitted law of three parameters.</summary>
internal sealed class ExtendedSolution(
    Design design,
    Maximum maximum,
    ExtendedLaw law,
    ExtendedLayout layout,
    ExtendedLikelihood likelihood
) : Solution(design, maximum)
{
    // An estimate that has run to an edge stops anywhere far out, with a variance above this.
    private const double EndlessVariance = 1e5;

    // Nearer than this to an edge, a climb could not tell that it should leave it.
    private const double FurthestStart = 4;

    private readonly ExtendedWeights _baseline = layout.WeightsOf(profile: null);

    public override Objective Likelihood => likelihood.Evaluate;

    public override IEnumerable<TermColumns> TestedTerms => layout.Simpler.TestedTerms;

    public override SurvivalCurve Curve(Profile? profile)
    {
        var weights = profile is null ? _baseline : layout.WeightsOf(profile);
        var coordinates = CurveCoordinates.Of(Maximum, [.. weights.All, .. _baseline.All]);
        var variables = Dual.Variables(coordinates.Point);

        var own = new ExtendedShape(law, variables[..Triple.Count]);
        var baseline = profile is null ? own : new ExtendedShape(law, variables[Triple.Count..]);
        return new SurvivalCurve(own, baseline, coordinates);
    }

    public override IEnumerable<Contrast> Contrasts()
    {
        var (location, shape, third) = law.Terms;
        List<Contrast> ofLocation = [new(location, "", _baseline.Location), .. Design.Contrasts()];
        return
        [
            .. ofLocation.Select(contrast =>
                IsEndless(contrast) ? contrast with { Weights = null } : contrast
            ),
            .. layout.Simpler.ShapeContrasts(shape),
            new Contrast(third, "", _baseline.Third),
        ];
    }

    public override double[] NeutralStart()
    {
        var fitted = Array.ConvertAll(layout.Groups, group => group.Weights.At(Maximum.Parameters));
        var mean = fitted.Aggregate((a, b) => a + b) * (1.0 / fitted.Length);
        if (law.LocationMayBeInfinite)
            mean = mean with { First = Math.Clamp(mean.First, -FurthestStart, FurthestStart) };
        return layout.Nearest(Array.ConvertAll(fitted, _ => mean));
    }

    public override Maximum? Maximise(Objective restricted, double[] start) =>
        Ascent.From(restricted, start).Maximum;

    // Weights grow with a trend's origin and unit, so only their direction is judged.
    private bool IsEndless(Contrast contrast)
    {
        if (!law.LocationMayBeInfinite || contrast.Weights is not { } weights)
            return false;

        var variance = Maximum.VarianceOf(Vectors.Padded(weights, layout.Count));
        return variance > EndlessVariance * Vectors.Dot(weights, weights);
    }
}
