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

    public override IEnumerable<TermColumns> TestedTerms => layout.TestedTerms;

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
        var logLambda = new Contrast(Contrast.LogLambdaTerm, "", _baselineLocation);
        return [logLambda, .. Design.Contrasts(), .. layout.ShapeContrasts(Contrast.AlphaTerm)];
    }

    public override ChiSquared? Wald() => WaldStatistic.Of(link, layout, Maximum.Parameters);

    public override double[] NeutralStart() => likelihood.Start();

    private ParametricShape ShapeOf(Dual location, Dual shape) =>
        new(link, location, shape + layout.FixedShape);
}
