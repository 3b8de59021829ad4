using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Rows;

/// <summary>The share of one entry period's policies that lasted through a policy month.</summary>
internal sealed record PersistencyRow : IResultRow
{
    public required string Segment { get; init; }
    public required string RiskGroup { get; init; }

    /// <summary>A year such as 2019, or a month such as 2019-03.</summary>
    public required string EntryPeriod { get; init; }

    /// <summary>The first is 1.</summary>
    public required int Month { get; init; }
    public required Measure Measure { get; init; }
    public required long Policies { get; init; }
    public required Estimate Persistency { get; init; }

    public bool IsByYear() => EntryPeriod.Length == "yyyy".Length;
}
