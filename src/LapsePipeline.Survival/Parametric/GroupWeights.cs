namespace LapsePipeline.Survival;

/// <summary>A group's ln λ (its location) and α (its shape) as weights on the parameters.</summary>
internal sealed record GroupWeights(PooledGroup Group, double[] Location, double[] Shape)
{
    public LawData Data { get; } = LawData.Of(Group);
}
