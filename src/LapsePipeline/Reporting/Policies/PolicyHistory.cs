namespace LapsePipeline.Reporting.Policies;

internal enum PolicyChange
{
    Added,
    Changed,
    Removed,
}

/// <summary>What one load, or the revert of one, did to a policy.</summary>
internal sealed record PolicyEvent
{
    public required PolicyChange Change { get; init; }

    public required long? LoadId { get; init; }

    public required bool IsRevert { get; init; }

    public required string? File { get; init; }

    public required string? LoadedAt { get; init; }

    /// <summary>The policy afterwards, by column. Null if it was removed.</summary>
    public required OrderedDictionary<string, object?>? Values { get; init; }
}

/// <summary>A policy's kept columns, as they stood from a date.</summary>
/// <param name="From">A date or, for durations alone, like "month 12". Null if not known.</param>
internal sealed record DatedValues(string? From, OrderedDictionary<string, object?> Values);

/// <param name="PolicyId">As it is stored: a spell is like M7@2021-03-01.</param>
/// <param name="History">The oldest first.</param>
internal sealed record PolicyHistory(string PolicyId, IReadOnlyList<PolicyEvent> History)
{
    /// <summary>The oldest first. Empty if it is no longer in the book.</summary>
    public IReadOnlyList<DatedValues> Timeline { get; init; } = [];

    public bool IsInBook => History[^1].Change != PolicyChange.Removed;
}
