namespace LapsePipeline.Survival;

public enum Estimator
{
    /// <summary>Newton's method on the likelihood. Takes any data.</summary>
    Newton,

    /// <summary>Louw's double iteration on the cell probabilities. Takes life tables without other exits or late entry.</summary>
    Constrained,
}

/// <summary>The regression form of a model. The default is one curve for everyone.</summary>
public sealed record ModelSpecification
{
    /// <summary>Each is <c>age</c>, <c>trend(age)</c> or an interaction such as <c>age:score</c>. Factors are effect coded.</summary>
    public IReadOnlyList<string> Terms { get; init; } = [];

    /// <summary>A factor whose levels each get their own α.</summary>
    public string? ShapeBy { get; init; }

    public Estimator Estimator { get; init; }
}
