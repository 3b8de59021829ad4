using LapsePipeline.Store;

namespace LapsePipeline.Intake;

/// <summary>Why a row is set aside. Each is stored under its snake_case name.</summary>
internal enum RejectReason
{
    WrongFieldCount,
    BadId,
    BadInceptionDate,
    BadExitDate,
    BadBirthDate,
    ExitBeforeInception,
    ExitWithoutDate,
    UnknownStatus,
    BadNumber,
    ValueTooLong,
    ConflictingDuplicate,
}

/// <summary>Counts every row set aside, and lists as many as the limit allows.</summary>
internal sealed class RejectLog
{
    private readonly Dictionary<RejectReason, (long Count, Reject First)> _byReason = [];

    public List<Reject> Listed { get; } = [];

    public long Count { get; private set; }

    public void Add(long line, string? policyId, RejectReason reason, string message)
    {
        Count++;
        var isKnown = _byReason.TryGetValue(reason, out var seen);
        if (!isKnown || Listed.Count < Limits.ListedRejects) Listed.Add(new Reject(line, policyId, Json.Name(reason), message));
        _byReason[reason] = (seen.Count + 1, isKnown ? seen.First : Listed[^1]);
    }

    /// <summary>The commonest reasons, each with its first example.</summary>
    public List<string> Summary(string file) =>
    [
        .. _byReason.Values.OrderByDescending(reason => reason.Count).Take(5)
            .Select(reason => $"{file} line {reason.First.Line}: {reason.First.Message}{(reason.Count > 1 ? $" ({reason.Count:N0} rows like this)" : "")}"),
    ];
}
