using Microsoft.Data.Sqlite;

namespace LapsePipeline.Store;

/// <summary>
/// The one way policies are written: a single pass over the stored blocks and the incoming records,
/// both in order of id. This decides what becomes of each record, and <see cref="BookEditor"/>
/// turns those decisions into blocks.
/// </summary>
internal sealed class BookMerge(BookEditor book, MergePlan plan, DistinctRecords incoming)
{
    private readonly RecordCompleter _completer = new(plan.Unsaid);
    private readonly MergeCounts _counts = new();
    private readonly DataEndFinder _dates = new(plan.AsAt);
    private readonly PolicyRecord.Builder _lapsed = new();

    public static MergeCounts Run(
        SqliteConnection connection,
        MergePlan plan,
        DistinctRecords incoming,
        CancellationToken cancellation
    )
    {
        using var tables = new BookTables(connection, plan);
        var book = new BookEditor(tables, plan, cancellation);
        return new BookMerge(book, plan, incoming).Run(cancellation);
    }

    private MergeCounts Run(CancellationToken cancellation)
    {
        foreach (var entry in book.Blocks())
        {
            cancellation.ThrowIfCancellationRequested();
            MergeBlock(entry);
        }

        // These come after the last id in the store.
        while (incoming.HasCurrent)
            TakeAsNew();

        book.Finish();
        _counts.End = _dates.Find();
        return _counts;
    }

    private void MergeBlock(BlockEntry entry)
    {
        var rest = book.OpenBlock(entry);
        while (!rest.IsEmpty)
        {
            var stored = new PolicyRecord(rest);
            rest = rest[stored.Bytes.Length..];

            var isInFile = AdvanceTo(stored.Key);
            MergeRecord(stored, isInFile);
            if (isInFile)
                incoming.Advance();
        }

        book.CloseBlock();
    }

    /// <summary>Passes the incoming records that come before a stored key: they are new.</summary>
    /// <returns>Whether the incoming record that is then current has that key.</returns>
    private bool AdvanceTo(ReadOnlySpan<byte> storedKey)
    {
        while (incoming.HasCurrent)
        {
            var order = incoming.Current.Key.SequenceCompareTo(storedKey);
            if (order >= 0)
                return order == 0;

            TakeAsNew();
        }

        return false;
    }

    private void TakeAsNew()
    {
        if (!incoming.IsSetAside)
        {
            plan.Evidence?.AddNew(incoming.Current);
            Add(incoming.Current);
            _counts.New++;
        }

        incoming.Advance();
    }

    private void MergeRecord(PolicyRecord stored, bool isInFile)
    {
        var policy = stored.Read(out _);
        _counts.RowsBefore++;
        if (!isInFile)
            plan.Evidence?.AddOmitted(policy);
        if (policy.Status == PolicyStatus.InForce)
        {
            _counts.InForceBefore++;
            if (!isInFile)
                _counts.OmittedInForce++;
        }

        var hasUsableRow = isInFile && !incoming.IsSetAside;
        if (hasUsableRow)
            Update(stored, policy);
        else if (plan.Replace)
            Remove(stored);
        else if (!isInFile && DayOfLapseIfOmitted(policy) is { } day)
            Lapse(stored, day);
        else
            Keep(stored, policy);
    }

    private void Update(PolicyRecord stored, in Policy storedPolicy)
    {
        var updated = incoming.Current;
        plan.Evidence?.AddMatched(storedPolicy, updated);
        if (_completer.HasAnythingToCarry(storedPolicy))
            updated = _completer.Complete(updated, stored);

        if (updated.Body.SequenceEqual(stored.Body))
        {
            Keep(stored, storedPolicy);
            _counts.Unchanged++;
            return;
        }

        plan.Evidence?.AddChanged(stored, updated);
        book.Supersede(stored);
        Add(updated);
        _counts.Changed++;
    }

    // A list cannot be expected to have a policy that begins after it.
    private int? DayOfLapseIfOmitted(in Policy policy)
    {
        var wasDue =
            policy.Status == PolicyStatus.InForce && policy.Inception <= plan.OmittedLapseOn;
        return wasDue ? plan.OmittedLapseOn : null;
    }

    private void Lapse(PolicyRecord stored, int day)
    {
        var policy = stored.Read(out var columns);
        _lapsed.Start(stamp: 0);
        _lapsed.AddId(stored.Id);
        _lapsed.Add(policy with { Status = PolicyStatus.Lapsed, Exit = day });
        _lapsed.AddColumns(columns);

        var lapsed = _lapsed.Finish();
        plan.Evidence?.AddChanged(stored, lapsed);
        book.Supersede(stored);
        Add(lapsed);
        _counts.LapsedByOmission++;
    }

    private void Remove(PolicyRecord stored)
    {
        book.Supersede(stored);
        _counts.Removed++;
    }

    private void Keep(PolicyRecord stored, in Policy policy)
    {
        book.Keep(stored);
        CountInBook(policy);
    }

    private void Add(PolicyRecord record)
    {
        book.Add(record);
        CountInBook(record.Read(out _));
    }

    private void CountInBook(in Policy policy)
    {
        _counts.Policies += policy.Count;
        _dates.Add(policy);
    }
}
