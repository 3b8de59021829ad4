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

    // For each step, the log hazard for a unit of each trait.
    private readonly double[][] _perTrait = Array.ConvertAll(layout.ByStep, terms =>
        Array.ConvertAll(terms, term => term.Dot(fit.Parameters))
    );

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
        var traits = layout.TraitsOf(known);
        var logShape = new double[_perTrait.Length];
        for (var step = 0; step < logShape.Length; step++)
            logShape[step] = traits.Dot(_perTrait[step]);

        if (lender is not null)
            Spans.AddScaled(logShape, 1, lender.LogShape(known));
        return logShape;
    }

    private FlexibleShape ShapeOf(Profile? profile)
    {
        var levels = profile?.Levels;
        var effects = Vectors.Padded(Design.Effects(profile), Maximum.Parameters.Length);
        var effect = Vectors.Dot(effects, Maximum.Parameters);
        var hazards = Array.ConvertAll(LogShape(levels), logShape => Math.Exp(effect + logShape));
        return new FlexibleShape(
            new SteppedHazard(Steps, hazards),
            layout,
            layout.TraitsOf(levels),
            effects
        );
    }
}
