namespace LapsePipeline.Survival;

/// <summary>The curves of a law, with its parameters where the layout says.</summary>
internal sealed class ParametricCurves(
    Design design,
    Maximum maximum,
    Link link,
    ParametricLayout layout
) : CurveFamily(design)
{
    private readonly double[] _baselineLocation = layout.Location(profile: null);
    private readonly double[] _baselineShape = layout.Shape(profile: null);

    public override SurvivalCurve Curve(Profile? profile)
    {
        var coordinates = CurveCoordinates.Of(
            maximum,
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

    public override void Write(SnapshotWriter writer) => writer.Estimates(maximum);

    private ParametricShape ShapeOf(Dual location, Dual shape) =>
        new(link, location, shape + layout.FixedShape);
}
