using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Rows;

/// <summary>For everyone, the first four add up to the last.</summary>
internal enum RatePart
{
    Previous,
    Duration,
    Mix,
    Rate,
    Current,
}

/// <summary>
/// A yearly lapse rate, or a part of its change. A group has its share of everyone's part.
/// </summary>
internal sealed record RateChangeRow : IResultRow
{
    /// <summary>What the shares of the part for duration are labelled by.</summary>
    public const string PolicyYear = "policy_year";

    public required string Segment { get; init; }

    public required string RiskGroup { get; init; }

    public required RatePart Part { get; init; }

    public required Estimate Value { get; init; }
}
