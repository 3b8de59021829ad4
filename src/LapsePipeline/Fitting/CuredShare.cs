using LapsePipeline.Survival;

namespace LapsePipeline.Fitting;

/// <summary>Tells a median that is never reached from one that is only unknown.</summary>
internal static class CuredShare
{
    /// <param name="median">Read off the curve, from inception or from any later time.</param>
    public static bool HalfNeverLapse(
        LifetimeDistribution distribution,
        SurvivalCurve curve,
        Estimate? median
    ) => median is null && curve.IsKnown && distribution == LifetimeDistribution.WeibullCure;
}
