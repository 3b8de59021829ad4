using System.Runtime.CompilerServices;

namespace LapsePipeline.Store.Merging;

/// <summary>When a load's values held.</summary>
/// <param name="FirstDay">The as-at date of the book's first load, which may be this one.</param>
/// <param name="IsPeriod">Whether the file's own rows say so, and are thus one more period.</param>
internal sealed record LoadDate(int Day, int FirstDay, bool IsPeriod = false);

/// <summary>
/// Gives each incoming record its policy's past. What it returns is valid until the next call.
/// </summary>
internal sealed class HistoryKeeper(LoadDate load)
{
    private readonly ValueHistory _history = new();
    private readonly ValueHistory _incoming = new();
    private readonly PolicyRecord.Builder _builder = new();
    private readonly PolicyRecord.Builder _columns = new();

    public PolicyRecord Begin(PolicyRecord incoming) =>
        load.Day == load.FirstDay || !incoming.History.IsEmpty ? incoming : DatedByLoad(incoming);

    /// <param name="given">As the file has it. Only its values are dated.</param>
    /// <param name="completed">The same, with what the file left unsaid.</param>
    public PolicyRecord Continue(PolicyRecord stored, PolicyRecord given, PolicyRecord completed)
    {
        var hasPeriods = ValueHistory.IsOfPeriods(stored.History);
        if (!given.History.IsEmpty || (hasPeriods && load.IsPeriod))
            return WithPeriods(stored, given, completed);

        var policy = completed.Read(out var columns);
        stored.Read(out var storedColumns);
        var hasNoNews = !hasPeriods && columns.SequenceEqual(storedColumns);
        if (hasNoNews && stored.History.IsEmpty)
            return completed;

        var packed = hasNoNews ? stored.History : WithValues(stored, given).Pack(columns);
        return _builder.Build(given.Stamp, given.Id, policy, packed, columns);
    }

    // Apart, so that a first load does not pay for its locals.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private PolicyRecord DatedByLoad(PolicyRecord incoming)
    {
        var policy = incoming.Read(out var columns);
        _history.Clear();
        _history.Add(load.Day, columns);
        return _builder.Build(incoming.Stamp, incoming.Id, policy, _history.Pack(columns), columns);
    }

    private ValueHistory WithValues(PolicyRecord stored, PolicyRecord given)
    {
        given.Read(out var columns);
        _history.Read(stored, load.FirstDay);
        if (_history.EndsUnlike(columns))
            _history.Add(load.Day, columns);
        return _history;
    }

    // The file rules from its first period on. If the book has earlier ones, the first of those
    // still says when the policy began and what it was like then.
    private PolicyRecord WithPeriods(
        PolicyRecord stored,
        PolicyRecord given,
        PolicyRecord completed
    )
    {
        _incoming.Read(given, load.Day);
        _history.Read(stored, load.FirstDay);
        _history.DropFrom(_incoming.Day(0));

        var policy = completed.Read(out var columns);
        var before = stored.Read(out var firstColumns);
        if (_history.Count > 0 && before.Status != PolicyStatus.NeverStarted)
        {
            policy = policy with
            {
                Inception = Math.Min(policy.Inception, before.Inception),
                EntryDate = before.EntryDate,
            };
            columns = Either(firstColumns, columns);
        }

        _history.Add(_incoming);
        _history.HasPeriods = true;
        return _builder.Build(given.Stamp, given.Id, policy, _history.Pack(columns), columns);
    }

    private ReadOnlySpan<byte> Either(ReadOnlySpan<byte> preferred, ReadOnlySpan<byte> others)
    {
        _columns.Start(stamp: 0);
        _columns.AddId([]);
        _columns.Add(default);
        _columns.AddColumns(preferred, others);
        _columns.Finish().Read(out var columns);
        return columns;
    }
}
