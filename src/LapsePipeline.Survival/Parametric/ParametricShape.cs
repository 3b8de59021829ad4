namespace LapsePipeline.Survival;

/// <summary>η = ln λ + α ln t.</summary>
internal sealed class ParametricShape(Link link, Dual logLambda, Dual alpha) : CurveShape(link)
{
    public override bool IsLaw => true;

    public override PredictorLine? Line => new(logLambda.Value, alpha.Value);

    public override Dual? Predictor(double time) => LineAt(time);

    // h = s(η) α / t.
    public override Dual? LogHazard(double time) =>
        Link.LogRate(LineAt(time)) + alpha.Log() - Math.Log(time);

    public override double HazardBetween(double from, double to) =>
        LogSurvivalAt(from) - LogSurvivalAt(to);

    public override Dual? LogTime(Dual predictor) => (predictor - logLambda) / alpha;

    public override double? MeanRemaining(double time) =>
        Link.MeanRemaining(logLambda.Value, alpha.Value, time);

    private double LogSurvivalAt(double time) =>
        time > 0 ? Link.At(logLambda.Value + alpha.Value * Math.Log(time)).LogSurvival : 0;

    private Dual LineAt(double time) => logLambda + alpha * Math.Log(time);
}
