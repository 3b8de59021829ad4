namespace LapsePipeline.Survival;

/// <summary>Cox's effects. Only the curves need a baseline, so it is no parameter here.</summary>
internal sealed class CoxSolution(
    Design design,
    Maximum maximum,
    Objective partialLikelihood,
    StepSolution withBaseline,
    IReadOnlyList<HypothesisTest> tests
) : Solution(design, maximum)
{
    public override double? LogLikelihood => null;

    public override Objective Likelihood => partialLikelihood;

    public override SurvivalCurve Curve(Profile? profile) => withBaseline.Curve(profile);

    public override IEnumerable<HypothesisTest> FurtherTests() => tests;

    public override double[] NeutralStart() => new double[Design.Width];
}
