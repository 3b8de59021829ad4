namespace LapsePipeline.Survival;

/// <summary>A fitted law, with its parameters where the layout says.</summary>
internal sealed class ParametricSolution(
    Design design,
    Maximum maximum,
    Link link,
    ParametricLayout layout,
    ParametricLikelihood likelihood
) : Solution(design, maximum)
{
    private readonly double[] _baselineLocation = layout.Location(profile: null);
    private readonly double[] _baselineShape = layout.Shape(profile: null);

    public override Objective Likelihood => likelihood.Evaluate;

    public override IEnumerable<TermColumns> TestedTerms =>
        Design.ShapeFactor is { } factor ? Design.Terms.Append(ShapeTerm(factor)) : Design.Terms;

    public override SurvivalCurve Curve(Profile? profile)
    {
        var coordinates = CurveCoordinates.Of(
            Maximum,
            layout.Location(profile),
            profile is null ? _baselineShape : layout.Shape(profile),
            _baselineLocation,
            _baselineShape
        );

        var values = Dual.Variables(coordinates.Point);
        var own = ShapeOf(location: values[0], shape: values[1]);
        var baseline = profile is null ? own : ShapeOf(location: values[2], shape: values[3]);
        return new SurvivalCurve(own, baseline, coordinates);
    }

    public override IEnumerable<Contrast> Contrasts()
    {
        List<Contrast> contrasts = [new(Contrast.LogLambdaTerm, "", _baselineLocation)];
        contrasts.AddRange(Design.Contrasts());
        if (layout.HasFreeShape)
            contrasts.Add(new Contrast(Contrast.AlphaTerm, "", _baselineShape));
        if (Design.ShapeFactor is { } factor)
            contrasts.AddRange(ShapesOfLevels(factor));
        return contrasts;
    }

    public override ChiSquared? Wald() => WaldStatistic.Of(link, layout, Maximum.Parameters);

    public override double[] NeutralStart() => likelihood.Start();

    private ParametricShape ShapeOf(Dual location, Dual shape) =>
        new(link, location, shape + layout.FixedShape);

    /// <summary>The effects on α, which are the last of the parameters.</summary>
    private TermColumns ShapeTerm(int factor)
    {
        var first = layout.AlphaIndex + 1;
        var columns = Enumerable.Range(first, layout.Count - first);
        return new TermColumns($"shape({Design.Factors[factor].Name})", [.. columns]);
    }

    private IEnumerable<Contrast> ShapesOfLevels(int factor)
    {
        foreach (var (level, name) in Design.Factors[factor].Levels.Index())
        {
            var isInFit = Design.Levels(factor).Contains(level);
            var weights = isInFit ? layout.ShapeOfLevel(factor, level) : null;
            yield return new Contrast(Contrast.AlphaTerm, name, weights);
        }
    }
}
