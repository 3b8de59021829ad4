using MathNet.Numerics;

namespace LapsePipeline.Survival;

/// <summary>η = ln(−ln S).</summary>
internal sealed class WeibullLink : Link
{
    public static readonly WeibullLink Instance = new();

    public override LinkPoint At(double predictor)
    {
        var cumulativeHazard = Math.Exp(predictor);
        return new LinkPoint(-cumulativeHazard, cumulativeHazard, 1, 0);
    }

    public override double Predictor(double logSurvival) => Math.Log(-logSurvival);

    // λ^(−k) Γ(k, H) e^H / α with k = 1/α and H = λt^α.
    public override double MeanRemaining(double logLambda, double alpha, double time)
    {
        var k = 1 / alpha;
        var hazard = Math.Exp(logLambda + alpha * Math.Log(time));
        if (hazard < 200 + 4 * k)
            return Math.Exp(SpecialFunctions.GammaLn(k + 1) - k * logLambda + hazard) * SpecialFunctions.GammaUpperRegularized(k, hazard);

        // Γ(k, H) underflows this far out, where its asymptotic series is exact to rounding.
        double sum = 1, term = 1;
        for (var i = 1; i <= 30; i++) sum += term *= (k - i) / hazard;
        return time * k * sum / hazard;
    }
}
