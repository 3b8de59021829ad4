namespace LapsePipeline.Survival;

/// <summary>
/// Proportional hazards on a stepped baseline: the effects, then the baseline's parameters.
/// </summary>
internal class StepSolution(Design design, Maximum maximum, BaselineStep[] steps)
    : Solution(design, maximum)
{
    public override double? LogLikelihood => null;

    public override Objective? Likelihood => null;

    public IReadOnlyList<HypothesisTest> Tests { get; init; } = [];

    public override IEnumerable<HypothesisTest> FurtherTests() => Tests;

    public override SurvivalCurve Curve(Profile? profile)
    {
        var coordinates = CoordinatesOf(profile);
        var variables = Dual.Variables(coordinates.Point);
        var ofSteps = variables[2..];

        var baseline = new StepShape(steps, effect: variables[1], ofSteps);
        var own = profile is null ? baseline : new StepShape(steps, effect: variables[0], ofSteps);
        return new SurvivalCurve(own, baseline, coordinates);
    }

    public override double[] NeutralStart() => new double[Maximum.Parameters.Length];

    /// <summary>The group's β′z, the baseline's, then each parameter of the steps.</summary>
    private CurveCoordinates CoordinatesOf(Profile? profile)
    {
        var order = Maximum.Parameters.Length;
        List<double[]> weights =
        [
            Vectors.Padded(Design.Effects(profile), order),
            Vectors.Padded(Design.Effects(profile: null), order),
        ];
        for (var index = Design.Width; index < order; index++)
            weights.Add(Vectors.Unit(order, index));
        return CurveCoordinates.Of(Maximum, [.. weights]);
    }
}
