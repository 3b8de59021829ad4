namespace LapsePipeline.Survival;

/// <summary>The curves of proportional hazards on a stepped baseline.</summary>
/// <param name="maximum">The effects, then the baseline's parameters.</param>
internal sealed class StepCurves(Design design, Maximum maximum, BaselineStep[] steps)
    : CurveFamily(design)
{
    public static StepCurves Read(SnapshotReader reader, Design design)
    {
        BaselineStep ReadStep() =>
            new(
                From: reader.Number(),
                To: reader.Number(),
                Index: reader.Integer(),
                Scale: reader.Number()
            );

        return new StepCurves(design, reader.Estimates(), reader.Many(ReadStep));
    }

    public override SurvivalCurve Curve(Profile? profile)
    {
        var coordinates = CoordinatesOf(profile);
        var variables = Dual.Variables(coordinates.Point);
        var ofSteps = variables[2..];

        var baseline = new StepShape(steps, effect: variables[1], ofSteps);
        var own = profile is null ? baseline : new StepShape(steps, effect: variables[0], ofSteps);
        return new SurvivalCurve(own, baseline, coordinates);
    }

    public override void Write(SnapshotWriter writer)
    {
        void WriteStep(BaselineStep step)
        {
            writer.Number(step.From);
            writer.Number(step.To);
            writer.Integer(step.Index);
            writer.Number(step.Scale);
        }

        writer.Estimates(maximum);
        writer.Many(steps, WriteStep);
    }

    /// <summary>The group's β′z, the baseline's, then each parameter of the steps.</summary>
    private CurveCoordinates CoordinatesOf(Profile? profile)
    {
        var order = maximum.Parameters.Length;
        List<double[]> weights =
        [
            Vectors.Padded(Design.Effects(profile), order),
            Vectors.Padded(Design.Effects(profile: null), order),
        ];
        for (var index = Design.Width; index < order; index++)
            weights.Add(Vectors.Unit(order, index));
        return CurveCoordinates.Of(maximum, [.. weights]);
    }
}
