namespace LapsePipeline.Grouping;

/// <summary>What a tally keeps in each cell, which depends on the study.</summary>
internal sealed record TallyShape
{
    /// <summary>The month of the cut-off.</summary>
    public required int LastMonth { get; init; }

    public required int FollowUps { get; init; }

    public required bool HasAmounts { get; init; }
}
