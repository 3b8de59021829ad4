using System.Collections.Concurrent;

namespace LapsePipeline.Survival;

internal sealed class FlexibleSolution(
    Design design,
    FlexibleLayout layout,
    PenalisedFit fit,
    FlexibleSolution? lender
)
    : Solution(
        design,
        new Maximum(fit.Parameters, fit.LogLikelihood, fit.Covariance.Whole(), fit.Rounds)
    )
{
    private readonly double _effectiveParameters = fit.EffectiveParameters;
    private readonly ConcurrentDictionary<string, double[]> _logShapes = new();

    public TimeSteps Steps => layout.Steps;

    public override double EffectiveParameters => _effectiveParameters;

    /// <summary>
    /// A penalised likelihood has no ratio or score test, so terms get Wald's alone.
    /// </summary>
    public override Objective? Likelihood => null;

    public override SurvivalCurve Curve(Profile? profile)
    {
        var baseline = ShapeOf(null);
        var own = profile is null ? baseline : ShapeOf(profile);
        return new SurvivalCurve(own, baseline, CurveCoordinates.All(Maximum));
    }

    public override double[] NeutralStart() => layout.Constant(0);

    /// <summary>
    /// A group's log hazard in each step, without β′z: what another model borrows.
    /// </summary>
    /// <param name="levels">
    /// Null for the baseline, which also stands in for a level left out.
    /// </param>
    public double[] LogShape(int[]? levels)
    {
        var known = levels is not null && Design.ReasonLeftOut(levels) is null ? levels : null;
        return _logShapes.GetOrAdd(string.Join(',', known ?? []), _ => LogShapeOf(known));
    }

    private double[] LogShapeOf(int[]? levels)
    {
        var logShape = Array.ConvertAll(layout.RowsOf(levels), row => row.Dot(Maximum.Parameters));
        if (lender is not null)
            Spans.AddScaled(logShape, 1, lender.LogShape(levels));
        return logShape;
    }

    private FlexibleShape ShapeOf(Profile? profile)
    {
        var levels = profile?.Levels;
        var effects = Vectors.Padded(Design.Effects(profile), Maximum.Parameters.Length);
        var effect = Vectors.Dot(effects, Maximum.Parameters);
        var hazards = Array.ConvertAll(LogShape(levels), logShape => Math.Exp(effect + logShape));
        return new FlexibleShape(new SteppedHazard(Steps, hazards), layout.RowsOf(levels), effects);
    }
}
