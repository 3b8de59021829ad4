using System.Buffers;
using LapsePipeline.Store.Files;
using LapsePipeline.Store.Merging;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Store.Blocks;

/// <summary>
/// The blocks and the revisions, as a merge uses them. They are written on another thread while the
/// merge goes on, so nothing else may use the connection until this is finished or disposed.
/// </summary>
internal sealed class BookTables(SqliteConnection connection, MergePlan plan) : IDisposable
{
    private readonly BlockTable _current = new(connection, BlockTable.Current);
    private readonly BlockTable _revisions = new(connection, BlockTable.Revisions);
    private readonly WriteQueue _writes = new();
    private readonly EarlySync _sync = new(connection.DataSource);

    // The two threads take turns on the connection.
    private readonly Lock _turn = new();

    /// <inheritdoc cref="BlockTable.LastRead"/>
    public ReadOnlySpan<byte> LastRead => _current.LastRead;

    /// <summary>Today's blocks in order of id. Ask before anything is written.</summary>
    public List<BlockEntry> List() => _current.List();

    /// <inheritdoc cref="BlockTable.Read"/>
    public ReadOnlySpan<byte> Read(BlockEntry entry)
    {
        lock (_turn)
            return _current.Read(entry);
    }

    public void Delete(BlockEntry entry) => Write(() => _current.Delete(entry));

    public void AddBlock(ReadOnlySpan<byte> records)
    {
        var firstKey = new PolicyRecord(records).Key.ToArray();
        Insert(_current, firstKey, records);
    }

    public void AddRevisions(ReadOnlySpan<byte> records) =>
        Insert(_revisions, plan.Version, records);

    /// <summary>Waits for the last write, and throws if any failed.</summary>
    public void Finish()
    {
        _writes.Finish();
        _sync.Finish();
    }

    public void Dispose()
    {
        _writes.Dispose();
        _sync.Dispose();
    }

    private void Insert(BlockTable table, object label, ReadOnlySpan<byte> records)
    {
        if (plan.IsDryRun)
            return;

        var length = records.Length;
        var copy = ArrayPool<byte>.Shared.Rent(length);
        records.CopyTo(copy);
        Write(() =>
        {
            table.Insert(label, copy.AsSpan(0, length));
            ArrayPool<byte>.Shared.Return(copy);
            _sync.Wrote(length);
        });
    }

    private void Write(Action write)
    {
        if (plan.IsDryRun)
            return;

        _writes.Add(() =>
        {
            lock (_turn)
                write();
        });
    }
}
