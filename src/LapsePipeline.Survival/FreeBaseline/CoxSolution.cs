namespace LapsePipeline.Survival;

/// <summary>Cox's effects. Only the curves need a baseline, so it is no parameter here.</summary>
internal sealed class CoxSolution(
    Design design,
    Maximum maximum,
    Objective partialLikelihood,
    StepCurves withBaseline,
    IReadOnlyList<HypothesisTest> tests
) : Solution(design, maximum)
{
    public override double? LogLikelihood => null;

    public override Objective Likelihood => partialLikelihood;

    public override CurveFamily Curves => withBaseline;

    public override IEnumerable<HypothesisTest> FurtherTests() => tests;

    public override double[] NeutralStart() => new double[Design.Width];
}
