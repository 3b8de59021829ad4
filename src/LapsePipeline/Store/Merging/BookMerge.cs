using System.Text;
using LapsePipeline.Store.Blocks;
using LapsePipeline.Store.Sorting;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Store.Merging;

/// <summary>
/// The one way policies are written: a single pass over the stored blocks and the incoming records,
/// both in order of id. This decides what becomes of each record, and <see cref="BookEditor"/>
/// turns those decisions into blocks.
/// </summary>
internal sealed class BookMerge(BookEditor book, MergePlan plan, DistinctRecords incoming)
{
    private readonly RecordCompleter _completer = new(plan.AbsentColumns);
    private readonly MergeCounts _counts = new();
    private readonly DataEndFinder _dates = new(plan.AsAt);
    private readonly PolicyRecord.Builder _omitted = new();
    private readonly HistoryKeeper? _histories = plan.Date is null ? null : new(plan.Date);

    // A first load has no policies that came later.
    private readonly MigratedBlockFinder? _arrivals =
        plan.Date is { } date && date.Day > date.FirstDay ? new(date.FirstDay) : null;

    private bool IsChangeFile =>
        (plan.AbsentColumns & (AbsentColumns.Inceptions | AbsentColumns.Exits)) != 0;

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
        _counts.WithoutLeavers = _arrivals?.Find();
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
            AddNew(incoming.Current);
        incoming.Advance();
    }

    private void AddNew(PolicyRecord record)
    {
        if (IsChangeFile)
        {
            SetAside(record, ChangeProblem.UnknownPolicy);
            return;
        }

        plan.Evidence?.AddNew(record);
        Add(_histories is null ? record : _histories.Begin(record));
        _counts.New++;
    }

    private void MergeRecord(PolicyRecord stored, bool isInFile)
    {
        var policy = stored.Read(out _);
        _counts.RowsBefore++;
        plan.Evidence?.Past.AddStored(policy);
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
            Remove(stored, policy);
        else if (!isInFile && plan.Omitted is { } exit && WasDueBy(policy, exit.Day))
            End(stored, exit.Status, exit.Day);
        else
            Keep(stored, policy);
    }

    private void Update(PolicyRecord stored, in Policy storedPolicy)
    {
        var given = incoming.Current;
        var updated = _completer.HasAnythingToCarry(storedPolicy)
            ? _completer.Complete(given, stored)
            : given;
        if (IsChangeFile && EndsBeforeItBegins(updated.Read(out _)))
        {
            SetAside(given, ChangeProblem.ExitBeforeInception);
            Keep(stored, storedPolicy);
            return;
        }

        plan.Evidence?.AddMatched(storedPolicy, given);
        if (_histories is not null)
            updated = _histories.Continue(stored, given, updated);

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

    private static bool EndsBeforeItBegins(in Policy policy) =>
        policy.Status is not (PolicyStatus.InForce or PolicyStatus.NeverStarted)
        && policy.Exit < policy.Inception;

    // A list cannot be expected to have a policy that begins, or is first observed, after it.
    private static bool WasDueBy(in Policy policy, int day) =>
        policy.Status == PolicyStatus.InForce
        && Math.Max(policy.Inception, policy.EntryDate) <= day;

    private void SetAside(PolicyRecord record, ChangeProblem problem) =>
        plan.OnProblem?.Invoke(record.Stamp, Encoding.UTF8.GetString(record.Id), problem);

    private void End(PolicyRecord stored, PolicyStatus status, int day)
    {
        var policy = stored.Read(out var columns) with { Status = status, Exit = day };
        var ended = _omitted.Build(stamp: 0, stored.Id, policy, stored.History, columns);

        plan.Evidence?.AddChanged(stored, ended, isByOmission: true);
        book.Supersede(stored);
        Add(ended);
        _counts.LeftByOmission++;
    }

    private void Remove(PolicyRecord stored, in Policy policy)
    {
        plan.Evidence?.Past.AddRemoved(policy);
        book.Supersede(stored);
        _counts.Removed++;
    }

    private void Keep(PolicyRecord stored, in Policy policy)
    {
        book.Keep(stored);
        CountInBook(stored, policy);
    }

    private void Add(PolicyRecord record)
    {
        book.Add(record);
        CountInBook(record, record.Read(out _));
    }

    private void CountInBook(PolicyRecord record, in Policy policy)
    {
        _counts.Policies += policy.Count;
        _dates.Add(policy);
        _arrivals?.Add(policy, record.History);
    }
}
