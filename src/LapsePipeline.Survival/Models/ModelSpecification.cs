namespace LapsePipeline.Survival;

/// <summary>The regression form of a model. The default is one curve for everyone.</summary>
public sealed record ModelSpecification
{
    /// <summary>
    /// Each is <c>age</c>, <c>trend(age)</c> or an interaction such as <c>age:score</c>. Factors
    /// are effect coded, and a covariate is always a trend.
    /// </summary>
    public IReadOnlyList<string> Terms { get; init; } = [];

    /// <summary>A factor whose levels each get their own α.</summary>
    public string? ShapeBy { get; init; }

    public Estimator Estimator { get; init; }
}
