namespace LapsePipeline.Survival;

/// <summary>One group's flexible curve, with its gradients in all the model's parameters.</summary>
/// <param name="traits">The group's, in that layout.</param>
/// <param name="effects">The gradient of β′z.</param>
internal sealed class FlexibleShape(
    SteppedHazard hazard,
    FlexibleLayout layout,
    DesignRow traits,
    double[] effects,
    GroupTail tail
) : CurveShape(WeibullLink.Instance)
{
    public override Dual? Predictor(double time) => CumulativeHazard(0, time)?.Log();

    public override Dual? CumulativeHazard(double from, double to)
    {
        var total = HazardBetween(from, to);
        var gradient = Array.ConvertAll(effects, effect => total * effect);
        hazard.Split(from, to, (step, part) => AddStep(gradient, step, part));
        return new Dual(total, gradient);
    }

    public override double HazardBetween(double from, double to) =>
        Math.Max(0, hazard.UpTo(to) - hazard.UpTo(from));

    public override Dual? LogHazard(double time)
    {
        var step = hazard.StepAt(time);
        var gradient = (double[])effects.Clone();
        AddStep(gradient, step, 1);
        return new Dual(Math.Log(hazard[step]), gradient);
    }

    // H(t) = e^η, so dt = (d e^η − dH) / h(t).
    public override Dual? LogTime(Dual predictor)
    {
        var target = predictor.Exp();
        var time = hazard.TimeOf(target.Value);
        if (!double.IsFinite(time) || CumulativeHazard(0, time) is not { } reached)
            return null;

        return ((target - reached) * (1 / hazard[hazard.StepAt(time)]) + time).Log();
    }

    public override double? MeanRemaining(double time) => hazard.MeanRemaining(time);

    /// <summary>
    /// The further time in which a cumulative hazard builds up. The hazard jumps from month to
    /// month, so its value at that time says little of the error. The limits are instead the times
    /// at which the limits of the cumulative hazard are reached (Woodruff's interval).
    /// </summary>
    public Estimate? TimeToReach(double from, double cumulative, double[] covariance)
    {
        double TimeOf(double logCumulative) =>
            Math.Max(0, hazard.TimeOf(hazard.UpTo(from) + Math.Exp(logCumulative)) - from);

        var centre = Math.Log(cumulative);
        var end = from + TimeOf(centre);
        if (!double.IsFinite(end) || CumulativeHazard(from, end) is not { } reached)
            return null;

        return Estimate.From(centre, reached.Log().StandardError(covariance), TimeOf);
    }

    /// <summary>Adds the gradient of a step's log hazard, apart from the effects.</summary>
    private void AddStep(double[] gradient, int step, double weight)
    {
        var terms = layout.ByStep[step];
        for (var i = 0; i < traits.Columns.Length; i++)
            terms[traits.Columns[i]].AddTo(gradient, weight * traits.Values[i]);
        tail.AddGradient(gradient, step, weight);
    }
}
