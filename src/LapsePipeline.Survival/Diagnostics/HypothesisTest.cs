using MathNet.Numerics;

namespace LapsePipeline.Survival;

public enum TestKind
{
    LikelihoodRatio,
    Wald,
    Score,
    Pearson,

    /// <summary>The score test that a term's effect does not drift with time.</summary>
    ProportionalHazards,

    /// <summary>Rioux and Luong's distance at its minimum: a test of fit.</summary>
    MinimumDistance,
}

/// <summary>A χ² test of one term, or of all of them together under the name <c>(all)</c>.</summary>
public sealed record HypothesisTest(string Term, TestKind Kind, double Statistic, int DegreesOfFreedom)
{
    internal const string AllTerms = "(all)";

    public double PValue => UpperTail(Statistic, DegreesOfFreedom);

    internal static double UpperTail(double statistic, int degreesOfFreedom) => SpecialFunctions.GammaUpperRegularized(degreesOfFreedom / 2.0, Math.Max(0, statistic) / 2);
}
