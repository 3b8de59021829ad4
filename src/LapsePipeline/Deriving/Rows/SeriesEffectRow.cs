using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Rows;

/// <summary>What a rise of one unit in an outside series does to the log of the hazard.</summary>
internal sealed record SeriesEffectRow : IResultRow
{
    public required string Segment { get; init; }

    public required string Series { get; init; }

    public required Estimate? Estimate { get; init; }

    /// <summary>Why it is missing, or cannot be relied on.</summary>
    public required string? Reason { get; init; }
}
