namespace LapsePipeline.Survival;

internal sealed class FlexibleSolution(FlexibleCurves curves, double effectiveParameters)
    : Solution(curves.Design, curves.Maximum)
{
    public override double EffectiveParameters => effectiveParameters;

    /// <summary>
    /// A penalised likelihood has no ratio or score test, so terms get Wald's alone.
    /// </summary>
    public override Objective? Likelihood => null;

    public override CurveFamily Curves => curves;

    public override double[] NeutralStart() => new double[Maximum.Parameters.Length];
}
