namespace LapsePipeline.Survival;

/// <summary>The curves of one fitted model, whether it is fresh or read from a snapshot.</summary>
internal abstract class CurveFamily(Design design)
{
    public Design Design { get; } = design;

    /// <summary>Whether its snapshot must hold the counts that it was fitted to.</summary>
    public virtual bool NeedsCells => false;

    /// <summary>The curve of a risk group, or of the baseline for null.</summary>
    public abstract SurvivalCurve Curve(Profile? profile);

    /// <summary>What <see cref="LifetimeDistribution.ReadCurves"/> reads.</summary>
    public abstract void Write(SnapshotWriter writer);
}
