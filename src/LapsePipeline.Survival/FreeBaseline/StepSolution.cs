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

    public override CurveFamily Curves { get; } = new StepCurves(design, maximum, steps);

    public override double[] NeutralStart() => new double[Maximum.Parameters.Length];
}
