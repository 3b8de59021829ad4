using MathNet.Numerics.RootFinding;

namespace LapsePipeline.Survival;

/// <summary>A group's curve under a law of three parameters. Its η is ln(−ln S).</summary>
internal sealed class ExtendedShape : CurveShape
{
    // A time beyond e^±200 is as good as never, or at once.
    private const double FurthestLogTime = 200;
    private const double Accuracy = 1e-13;

    private readonly ExtendedLaw _law;
    private readonly Dual[] _parameters;
    private readonly Triple _values;
    private readonly ILawCurve _curve;

    public ExtendedShape(ExtendedLaw law, Dual[] parameters)
        : base(WeibullLink.Instance)
    {
        _law = law;
        _parameters = parameters;
        _values = new Triple(parameters[0].Value, parameters[1].Value, parameters[2].Value);
        _curve = law.At(_values);
    }

    public override bool IsLaw => true;

    public override PredictorLine? Line => _law.Line(_values);

    public override Dual? Predictor(double time) => HazardUpTo(time).Log();

    public override Dual? LogHazard(double time) => AsDual(_curve.LogHazard(Math.Log(time)));

    // Where a curve has levelled off, rounding could leave a hazard below 0.
    public override Dual? CumulativeHazard(double from, double to)
    {
        var hazard = HazardUpTo(to) - HazardUpTo(from);
        return hazard with { Value = Math.Max(0, hazard.Value) };
    }

    // H(t) = e^η is solved for ln t, and moving a parameter moves ln t by −dH/(t·h).
    public override Dual? LogTime(Dual predictor)
    {
        var wanted = predictor.Exp();
        double Excess(double logTime) =>
            Math.Min(1, -_curve.LogSurvival(logTime).Value / wanted.Value - 1);

        var isReached = Excess(-FurthestLogTime) < 0 && Excess(FurthestLogTime) > 0;
        if (
            !isReached
            || !Brent.TryFindRoot(
                Excess,
                -FurthestLogTime,
                FurthestLogTime,
                Accuracy,
                200,
                out var root
            )
        )
            return null;

        var pace = Math.Exp(_curve.LogHazard(root).Value + root);
        var shortfall = wanted - HazardUpTo(Math.Exp(root));
        return shortfall.Chain(root, slope: 1 / pace);
    }

    public override double? MeanRemaining(double time) => _law.MeanRemaining(_values, time);

    private Dual HazardUpTo(double time) =>
        AsDual(time > 0 ? -_curve.LogSurvival(Math.Log(time)) : 0);

    private Dual AsDual(Jet jet)
    {
        var dual = Dual.Constant(jet.Value, _parameters[0].Gradient.Length);
        for (var i = 0; i < Triple.Count; i++)
            Vectors.AddScaled(dual.Gradient, jet.Slope[i], _parameters[i].Gradient);
        return dual;
    }
}
