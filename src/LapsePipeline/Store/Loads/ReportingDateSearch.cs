using LapsePipeline.Store.Blocks;

namespace LapsePipeline.Store.Loads;

/// <summary>
/// Finds which load first showed each lapse, from the records that the loads left behind.
/// </summary>
internal sealed class ReportingDateSearch
{
    private readonly PolicyStore _store;
    private readonly CancellationToken _cancellation;
    private readonly long[] _versions;
    private readonly int[] _days;

    private ReportingDateSearch(
        PolicyStore store,
        List<BookVersion> loads,
        CancellationToken cancellation
    )
    {
        _store = store;
        _cancellation = cancellation;
        _versions = [.. loads.Select(book => book.Version)];
        _days = [.. loads.Select(book => book.Calendar().LastDay)];
    }

    private delegate void StayHandler(PolicyRecord record, Stay stay);

    /// <summary>
    /// Null unless the book has been looked at on two days. Call it inside a transaction.
    /// </summary>
    public static ReportingDates? Find(
        PolicyStore store,
        long loadId,
        CancellationToken cancellation
    )
    {
        var loads = new List<BookVersion>();
        foreach (var book in store.Loads.VersionsUpTo(loadId).Select(store.Book))
        {
            if (loads is [var later, ..] && !later.IsContinuing(book))
                break;
            loads.Insert(0, book);
        }

        var search = new ReportingDateSearch(store, loads, cancellation);
        return search._days.Distinct().Count() > 1 ? search.Find() : null;
    }

    private ReportingDates Find()
    {
        var reports = new ReportingDates { Looks = [.. _days.Distinct()] };
        var lapses = new List<Lapse>();
        var knownFromStart = new long[Days.Count];

        void NoteLapse(PolicyRecord record, Stay stay)
        {
            var policy = record.Read(out _);
            if (policy.Status != PolicyStatus.Lapsed)
                return;

            if (IsUnchanged(stay))
                knownFromStart[policy.Exit] += policy.Count;
            else
                lapses.Add(
                    new Lapse(ReportingDates.HashOf(record), stay, policy.Exit, policy.Count)
                );
        }

        Scan(NoteLapse);
        foreach (var (exit, policies) in knownFromStart.Index().Where(day => day.Item > 0))
            reports.Add(exit, _days[0], policies);

        var staysOfPolicies = WholeStays(lapses);
        foreach (var lapse in lapses)
        {
            var ofPolicy = staysOfPolicies[lapse.Key];

            // A lapse that came with its policy, as those of a bought block do, was never awaited.
            var known = lapse.Stay.From == ofPolicy.From ? _days[0] : _days[lapse.Stay.From];
            reports.Add(lapse.Exit, known, lapse.Policies);
            reports.NoteKnown(lapse.Key, lapse.Exit, known);

            // A policy that a later file merely dropped has not been reinstated.
            if (lapse.Stay.Until < ofPolicy.Until)
                reports.Add(lapse.Exit, _days[lapse.Stay.Until], -lapse.Policies);
        }

        return reports;
    }

    // From the first load that had each of these policies, to the last.
    private Dictionary<ulong, Stay> WholeStays(List<Lapse> lapses)
    {
        var stays = lapses
            .DistinctBy(lapse => lapse.Key)
            .ToDictionary(lapse => lapse.Key, lapse => lapse.Stay);

        void Extend(PolicyRecord record, Stay stay)
        {
            // Such a record is its policy's only one, and most are like that.
            if (IsUnchanged(stay))
                return;

            var key = ReportingDates.HashOf(record);
            if (stays.TryGetValue(key, out var known))
                stays[key] = new Stay(
                    Math.Min(known.From, stay.From),
                    Math.Max(known.Until, stay.Until)
                );
        }

        Scan(Extend);
        return stays;
    }

    // Every record that stood after one of the loads.
    private void Scan(StayHandler handle)
    {
        var ends = RevisionSearch.EndsOfRevisions(_store);
        ScanTable(BlockTable.Revisions, block => ends[block.Id], handle);
        ScanTable(BlockTable.Current, _ => long.MaxValue, handle);
    }

    private void ScanTable(string name, Func<BlockEntry, long> supersededBy, StayHandler handle)
    {
        var table = new BlockTable(_store.Connection, name);
        foreach (var block in table.List(_versions[0]))
        {
            _cancellation.ThrowIfCancellationRequested();
            var until = FirstLoadFrom(supersededBy(block));
            var rest = table.Read(block);
            while (!rest.IsEmpty)
            {
                var record = new PolicyRecord(rest);
                rest = rest[record.Bytes.Length..];
                var from = FirstLoadFrom(record.Stamp);
                if (from < until)
                    handle(record, new Stay(from, until));
            }
        }
    }

    private bool IsUnchanged(Stay stay) => stay.From == 0 && stay.Until == _days.Length;

    private int FirstLoadFrom(long version) =>
        version <= _versions[0] ? 0
        : Array.BinarySearch(_versions, version) is var found && found >= 0 ? found
        : ~found;

    /// <summary>From one load up to, but not including, another, by their places.</summary>
    private readonly record struct Stay(int From, int Until);

    private readonly record struct Lapse(ulong Key, Stay Stay, int Exit, long Policies);
}
