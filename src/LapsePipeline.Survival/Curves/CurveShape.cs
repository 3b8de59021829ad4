namespace LapsePipeline.Survival;

/// <summary>
/// How the predictor η moves with time for one risk group. Null means beyond what the model can
/// say.
/// </summary>
internal abstract class CurveShape(Link link)
{
    public Link Link { get; } = link;

    /// <summary>Whether it follows a formula with a few parameters.</summary>
    public virtual bool IsLaw => false;

    /// <summary>Its ln λ and α, if it has them.</summary>
    public virtual PredictorLine? Line => null;

    public abstract Dual? Predictor(double time);

    public abstract Dual? LogHazard(double time);

    /// <summary>The log of the time at which η reaches <paramref name="predictor"/>.</summary>
    public abstract Dual? LogTime(Dual predictor);

    public Dual? LogSurvival(double time)
    {
        if (Predictor(time) is not { } predictor)
            return null;

        // Before anyone can lapse, S is 1 whatever the parameters, though η has no gradient.
        if (double.IsNegativeInfinity(predictor.Value))
            return Dual.Constant(0, predictor.Gradient.Length);

        return Link.LogSurvival(predictor);
    }

    public virtual Dual? CumulativeHazard(double from, double to) =>
        LogSurvival(from) - LogSurvival(to);

    /// <summary>
    /// The value of <see cref="CumulativeHazard"/> alone, or NaN. It may be much cheaper.
    /// </summary>
    public virtual double HazardBetween(double from, double to) =>
        CumulativeHazard(from, to)?.Value ?? double.NaN;

    public virtual Dual? LogRiskScore(CurveShape baseline, double time) =>
        LogHazard(time) - baseline.LogHazard(time);

    public virtual double? MeanRemaining(double time) => null;

    /// <summary>The same curve, known at every time.</summary>
    public virtual CurveShape Continued() => this;
}
