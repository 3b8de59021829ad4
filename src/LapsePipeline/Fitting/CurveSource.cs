using LapsePipeline.Survival;

namespace LapsePipeline.Fitting;

/// <summary>Whose curve stands for a risk group.</summary>
internal enum CurveSource
{
    /// <summary>Its own.</summary>
    Model,

    /// <summary>The segment's overall curve.</summary>
    Overall,

    /// <summary>The overall curve, scaled down because the group has had no lapses.</summary>
    NoLapses,
}

internal sealed record GroupCurve(SurvivalCurve Curve, CurveSource Basis);
