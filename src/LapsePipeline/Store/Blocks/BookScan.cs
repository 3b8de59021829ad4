using Microsoft.Data.Sqlite;

namespace LapsePipeline.Store.Blocks;

/// <summary>The record is valid only during the call.</summary>
internal delegate void RecordHandler(PolicyRecord record);

/// <summary>
/// One pass over the book as it stood at a version: today's records and the revisions superseded
/// since, less those that a later version wrote.
/// </summary>
/// <param name="lanes">
/// How many threads share the pass. Of two, lane 0 takes blocks 0, 2, 4 and so on of each table.
/// </param>
internal sealed class BookScan(
    SqliteConnection connection,
    long version,
    int lanes,
    CancellationToken cancellation
)
{
    // The lanes share one connection, so they take turns to read. Only the handling is parallel.
    private readonly Lock _reading = new();

    /// <param name="isEnough">Asked between blocks whether to stop early.</param>
    public void RunLane(int lane, RecordHandler handle, Func<bool>? isEnough = null)
    {
        ScanTable(BlockTable.Current, lane, handle, isEnough);
        ScanTable(BlockTable.Revisions, lane, handle, isEnough);
    }

    private void ScanTable(string name, int lane, RecordHandler handle, Func<bool>? isEnough)
    {
        var table = new BlockTable(connection, name);
        var entries = List(table);
        for (var i = lane; i < entries.Count; i += lanes)
        {
            if (isEnough is not null && isEnough())
                return;

            cancellation.ThrowIfCancellationRequested();
            HandleBlock(Read(table, entries[i]), handle);
        }
    }

    private List<BlockEntry> List(BlockTable table)
    {
        lock (_reading)
            return table.List(version);
    }

    private ReadOnlySpan<byte> Read(BlockTable table, BlockEntry entry)
    {
        lock (_reading)
            return table.Read(entry);
    }

    private void HandleBlock(ReadOnlySpan<byte> block, RecordHandler handle)
    {
        while (!block.IsEmpty)
        {
            var record = new PolicyRecord(block);
            if (record.Stamp <= version)
                handle(record);

            block = block[record.Bytes.Length..];
        }
    }
}
