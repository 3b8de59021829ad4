namespace LapsePipeline.Survival;

/// <summary>The curves of a law of three parameters.</summary>
/// <param name="isBaselineAtEdge">Whether the baseline's location is minus infinity.</param>
internal sealed class ExtendedCurves(
    Design design,
    Maximum maximum,
    ExtendedLaw law,
    ExtendedLayout layout,
    bool isBaselineAtEdge
) : CurveFamily(design)
{
    private readonly ExtendedWeights _baseline = layout.WeightsOf(profile: null);

    public static ExtendedCurves Read(SnapshotReader reader, Design design, ExtendedLaw law) =>
        new(
            design,
            reader.Estimates(),
            law,
            new ExtendedLayout(design),
            isBaselineAtEdge: reader.Flag()
        );

    public override SurvivalCurve Curve(Profile? profile)
    {
        var weights = profile is null ? _baseline : layout.WeightsOf(profile);
        var coordinates = CurveCoordinates.Of(maximum, [.. weights.All, .. _baseline.All]);
        var variables = Dual.Variables(coordinates.Point);

        var ofBaseline = variables[Triple.Count..];
        if (isBaselineAtEdge && law.LocationAtEdge is { } edge)
            ofBaseline[0] = Dual.Constant(edge, coordinates.Count);

        var baseline = new ExtendedShape(law, ofBaseline);
        var own = profile is null ? baseline : new ExtendedShape(law, variables[..Triple.Count]);
        return new SurvivalCurve(own, baseline, coordinates);
    }

    public override void Write(SnapshotWriter writer)
    {
        writer.Estimates(maximum);
        writer.Flag(isBaselineAtEdge);
    }
}
