using MathNet.Numerics;

namespace LapsePipeline.Survival;

/// <summary>η = Φ⁻¹(1 − S), so σ = 1/α and μ = −ln λ/α.</summary>
internal sealed class LognormalLink : Link
{
    public static readonly LognormalLink Instance = new();

    public override LinkPoint At(double predictor)
    {
        var logSurvival = LogUpperTail(predictor);
        var rate = Math.Exp(-predictor * predictor / 2 - Constants.LogSqrt2Pi - logSurvival);
        return new LinkPoint(logSurvival, rate, rate - predictor, rate * (rate - predictor) - 1);
    }

    public override double Predictor(double logSurvival)
    {
        if (logSurvival > -0.693) return -Constants.Sqrt2 * SpecialFunctions.ErfcInv(-2 * Accurate.ExpM1(logSurvival));
        if (logSurvival > -600) return Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * Math.Exp(logSurvival));

        // S itself would underflow: solve ln S(η) = target by Newton.
        var predictor = Math.Sqrt(-2 * logSurvival);
        for (var i = 0; i < 6; i++)
        {
            var point = At(predictor);
            predictor += (point.LogSurvival - logSurvival) / point.Rate;
        }

        return predictor;
    }

    // e^(μ + σ²/2) Φ(σ − η)/Φ(−η) − t.
    public override double MeanRemaining(double logLambda, double alpha, double time)
    {
        var sigma = 1 / alpha;
        var predictor = logLambda + alpha * Math.Log(time);
        return Math.Exp(-logLambda * sigma + sigma * sigma / 2 + LogUpperTail(predictor - sigma) - LogUpperTail(predictor)) - time;
    }

    private static double LogUpperTail(double x)
    {
        if (x < 0) return Accurate.Log1P(-SpecialFunctions.Erfc(-x / Constants.Sqrt2) / 2);
        if (x < 35) return Math.Log(SpecialFunctions.Erfc(x / Constants.Sqrt2) / 2);

        // The asymptotic series of Mills' ratio.
        var y = 1 / (x * x);
        return -x * x / 2 - Constants.LogSqrt2Pi - Math.Log(x) + Accurate.Log1P(-y * (1 - 3 * y * (1 - 5 * y * (1 - 7 * y))));
    }
}
