namespace LapsePipeline.Store.Merging;

/// <summary>
/// What a file has no column for. It says nothing about those, so the stored values stand.
/// </summary>
[Flags]
internal enum AbsentColumns
{
    Amounts = 1,
    Columns = 2,
    Counts = 4,
    OtherExits = 8,
    EntryDates = 16,
    Inceptions = 32,
    Exits = 64,
    ReportedDates = 128,
}

/// <summary>
/// Carries what a file leaves <see cref="AbsentColumns"/> over from the stored record to the incoming one.
/// </summary>
internal sealed class RecordCompleter(AbsentColumns unsaid)
{
    private readonly bool _lacksAmounts = unsaid.HasFlag(AbsentColumns.Amounts);
    private readonly bool _lacksColumns = unsaid.HasFlag(AbsentColumns.Columns);
    private readonly bool _lacksCounts = unsaid.HasFlag(AbsentColumns.Counts);
    private readonly bool _lacksOtherExits = unsaid.HasFlag(AbsentColumns.OtherExits);
    private readonly bool _lacksEntryDates = unsaid.HasFlag(AbsentColumns.EntryDates);
    private readonly bool _lacksReportedDates = unsaid.HasFlag(AbsentColumns.ReportedDates);
    private readonly bool _lacksInceptions = unsaid.HasFlag(AbsentColumns.Inceptions);
    private readonly bool _lacksExits = unsaid.HasFlag(AbsentColumns.Exits);
    private readonly PolicyRecord.Builder _builder = new();

    /// <summary>If not, the incoming record is complete as it is, which spares a copy.</summary>
    public bool HasAnythingToCarry(in Policy stored) =>
        _lacksAmounts
        || _lacksColumns
        || _lacksInceptions
        || _lacksExits
        || (_lacksEntryDates && stored.EntryDate > 0)
        || (_lacksReportedDates && stored.ReportedDate > 0)
        || (_lacksCounts && stored.Count != 1)
        || (_lacksOtherExits && stored.Status == PolicyStatus.OtherExit);

    /// <summary>Valid until the next call. It has no stamp yet.</summary>
    public PolicyRecord Complete(PolicyRecord incoming, PolicyRecord stored)
    {
        var incomingPolicy = incoming.Read(out var incomingColumns);
        var storedPolicy = stored.Read(out var storedColumns);

        _builder.Start(stamp: 0);
        _builder.AddId(incoming.Id);
        _builder.Add(CompletePolicy(incomingPolicy, storedPolicy), incoming.History);
        _builder.AddColumns(incomingColumns, storedColumns);
        return _builder.Finish();
    }

    private Policy CompletePolicy(Policy policy, in Policy stored)
    {
        if (_lacksInceptions)
            policy = policy with { Inception = stored.Inception };
        if (_lacksExits)
            policy = policy with { Status = stored.Status, Exit = stored.Exit };
        if (_lacksEntryDates)
            policy = policy with { EntryDate = stored.EntryDate };
        if (_lacksAmounts)
            policy = policy with { Amount = stored.Amount };

        if (_lacksCounts)
            policy = policy with { Count = stored.Count };

        if (_lacksOtherExits && OtherExitStands(stored, policy))
            policy = policy with { Status = stored.Status, Exit = stored.Exit };

        if (_lacksReportedDates && policy.Status == stored.Status)
            policy = policy with { ReportedDate = stored.ReportedDate };

        return policy;
    }

    // A file that knows only lapses shows a death on 1 March as in force, or as a lapse on or after
    // that day. The death stands, unless the file has an earlier lapse or a later inception.
    private static bool OtherExitStands(in Policy stored, in Policy incoming)
    {
        if (stored.Status != PolicyStatus.OtherExit || stored.Exit < incoming.Inception)
            return false;

        return incoming.Status != PolicyStatus.Lapsed || incoming.Exit >= stored.Exit;
    }
}
