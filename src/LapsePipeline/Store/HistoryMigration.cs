using System.Buffers.Binary;
using Dapper;
using LapsePipeline.Store.Blocks;
using LapsePipeline.Store.Loads;
using LapsePipeline.Store.Merging;
using LapsePipeline.Store.Sorting;

namespace LapsePipeline.Store;

/// <summary>
/// The part of format 4 that SQL cannot do. Each earlier load gets the end of its data as its date,
/// and each record the values that its policy had in the loads before. Call it inside a
/// transaction.
/// </summary>
internal sealed class HistoryMigration
{
    // A sorted key ends in the version that wrote the record, and the one that replaced it.
    private const int VersionBytes = 2 * sizeof(uint);
    private const uint Standing = uint.MaxValue;

    private readonly PolicyStore _store;
    private readonly Dictionary<long, DatedVersion> _versions = [];
    private readonly Dictionary<uint, BlockWriter> _writers = [];
    private readonly PolicyRecord.Builder _builder = new();

    private HistoryMigration(PolicyStore store) => _store = store;

    public static void Run(PolicyStore store)
    {
        var migration = new HistoryMigration(store);
        migration.DateVersions();
        if (migration._versions.Count > 1)
            migration.RewriteRecords();
    }

    private static uint Until(PolicyRecord sorted) =>
        BinaryPrimitives.ReadUInt32BigEndian(sorted.Id[^sizeof(uint)..]);

    private void DateVersions()
    {
        var standingLoads = new Stack<long>();
        foreach (var origin in VersionOrigin.All(_store))
        {
            // A revert brings back the book from before the load that it undoes.
            var parent = origin.IsRevert ? standingLoads.Pop() - 1 : origin.Version - 1;
            var book = _store.Book(origin.Version);
            var calendar = _store.Book(parent).Calendar();
            var keeper = origin.IsRevert
                ? null
                : KeeperOfLoad(book, _store.Book(parent), ref calendar);
            if (!origin.IsRevert)
                standingLoads.Push(origin.Version);

            _store.Connection.Execute(
                Resources.Query("policies/date_version"),
                book.With(calendar)
            );
            _versions[origin.Version] = new DatedVersion(parent, origin.IsRevert, keeper);
        }
    }

    private static HistoryKeeper? KeeperOfLoad(
        BookVersion book,
        BookVersion before,
        ref ExtractCalendar calendar
    )
    {
        if (!book.IsContinuing(before))
            calendar = ExtractCalendar.Empty;
        if (!book.HasDates)
            return null;

        var day = Math.Max(calendar.LastDay, Days.Of(Days.FromIso(book.LatestDate ?? book.AsAt)));
        calendar = calendar.With(day, periods: []);
        return book.IsContinuing(before)
            ? new HistoryKeeper(new LoadDate(day, calendar.FirstDay))
            : null;
    }

    private void RewriteRecords()
    {
        using var sorter = new RecordSorter(Path.GetTempPath());
        var ends = RevisionSearch.EndsOfRevisions(_store);
        Unload(BlockTable.Current, sorter, _ => Standing);
        Unload(BlockTable.Revisions, sorter, block => (uint)ends[block.Id]);

        var earlier = new List<Rewritten>();
        for (var records = sorter.Finish(); records.HasCurrent; records.Advance())
        {
            var record = WithoutVersions(records.Current);
            if (earlier.Count > 0 && !earlier[0].Record.Id.SequenceEqual(record.Id))
                earlier.Clear();

            var rewritten = new Rewritten(
                WithHistory(record, earlier),
                record.Stamp,
                Until(records.Current)
            );
            WriterFor(rewritten.Until).Add(rewritten.Record, rewritten.From);
            earlier.Add(rewritten);
        }

        foreach (var writer in _writers.Values)
            writer.Flush();
    }

    private void Unload(string name, RecordSorter sorter, Func<BlockEntry, uint> until)
    {
        var table = new BlockTable(_store.Connection, name);
        Span<byte> key = stackalloc byte[byte.MaxValue];
        foreach (var block in table.List())
        {
            for (var rest = table.Read(block); !rest.IsEmpty; )
            {
                var record = new PolicyRecord(rest);
                rest = rest[record.Bytes.Length..];

                var length = record.Id.Length;
                record.Id.CopyTo(key);
                BinaryPrimitives.WriteUInt32BigEndian(key[length..], record.Stamp);
                BinaryPrimitives.WriteUInt32BigEndian(key[(length + sizeof(uint))..], until(block));
                var policy = record.Read(out var columns);
                sorter.Add(
                    _builder.Build(
                        record.Stamp,
                        key[..(length + VersionBytes)],
                        policy,
                        history: [],
                        columns
                    )
                );
            }

            table.Delete(block);
        }
    }

    private PolicyRecord WithoutVersions(PolicyRecord sorted)
    {
        var policy = sorted.Read(out var columns);
        return _builder.Build(
            sorted.Stamp,
            sorted.Id[..^VersionBytes],
            policy,
            history: [],
            columns
        );
    }

    private byte[] WithHistory(PolicyRecord record, List<Rewritten> earlier)
    {
        var version = _versions[record.Stamp];
        var before = earlier.Find(other =>
            other.From <= version.Parent && version.Parent < other.Until
        );
        if (version.IsRevert && before is not null)
            return before.Bytes;
        if (version.Keeper is not { } keeper)
            return record.Bytes.ToArray();

        var dated = before is null
            ? keeper.Begin(record)
            : keeper.Continue(before.Record, record, record);
        return dated.Bytes.ToArray();
    }

    private BlockWriter WriterFor(uint until)
    {
        if (_writers.TryGetValue(until, out var known))
            return known;

        var table = new BlockTable(
            _store.Connection,
            until == Standing ? BlockTable.Current : BlockTable.Revisions
        );
        void Insert(ReadOnlySpan<byte> records) =>
            table.Insert(
                until == Standing ? new PolicyRecord(records).Key.ToArray() : until,
                records
            );

        return _writers[until] = new BlockWriter(BlockTable.BlockBytes, Insert);
    }

    /// <param name="Parent">The version that it changed or, for a revert, brought back.</param>
    /// <param name="Keeper">Null where it starts a book, or has no dates.</param>
    private sealed record DatedVersion(long Parent, bool IsRevert, HistoryKeeper? Keeper);

    private sealed record Rewritten(byte[] Bytes, uint From, uint Until)
    {
        public PolicyRecord Record => new(Bytes);
    }
}
