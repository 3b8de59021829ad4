using LapsePipeline.Store.Merging;

namespace LapsePipeline.Store.Blocks;

/// <summary>
/// Writes the next version of the book, from first id to last. Only blocks that change are
/// rewritten, and what they lose goes to the revisions.
/// </summary>
/// <remarks>
/// Open each block in turn, and call <see cref="Keep"/> or <see cref="Supersede"/> for each of its
/// records, with <see cref="Add"/> wherever a record belongs.
/// </remarks>
internal sealed class BookEditor
{
    private readonly MergePlan _plan;
    private readonly CancellationToken _cancellation;
    private readonly BookTables _tables;
    private readonly BlockWriter _current;
    private readonly BlockWriter _revisions;

    // The open block, for as long as nothing in it has changed, and how much of it has been kept.
    private BlockEntry? _untouched;
    private int _keptBytes;

    public BookEditor(BookTables tables, MergePlan plan, CancellationToken cancellation)
    {
        _plan = plan;
        _cancellation = cancellation;
        _tables = tables;
        _current = new BlockWriter(plan.BlockBytes, StoreCurrent);
        _revisions = new BlockWriter(plan.BlockBytes, tables.AddRevisions);
    }

    /// <summary>The blocks of the book as it stands, in order of id.</summary>
    public List<BlockEntry> Blocks() => _tables.List();

    /// <returns>The block's records, valid until the next block is opened.</returns>
    public ReadOnlySpan<byte> OpenBlock(BlockEntry entry)
    {
        var records = _tables.Read(entry);
        _untouched = entry;
        _keptBytes = 0;

        // A short block joins what is left over from the one before, so that they do not pile up.
        var isShort = records.Length < _plan.BlockBytes / 2;
        if (isShort && !_current.IsEmpty)
            EnsureRewriting();

        return records;
    }

    /// <summary>The open block's next record stays, with the version that wrote it.</summary>
    public void Keep(PolicyRecord stored)
    {
        if (_untouched is null)
            _current.Add(stored, stored.Stamp);
        else
            _keptBytes += stored.Bytes.Length;
    }

    /// <summary>The open block's next record moves to the revisions.</summary>
    public void Supersede(PolicyRecord stored)
    {
        EnsureRewriting();
        _revisions.Add(stored, stored.Stamp);
    }

    /// <summary>A record enters the book here, stamped with the new version.</summary>
    public void Add(PolicyRecord record)
    {
        EnsureRewriting();
        _current.Add(record, _plan.Version);
    }

    public void CloseBlock()
    {
        if (_untouched is null)
            return;

        // This block stays. What is waiting to be written comes before it, and must not be joined
        // by what comes after it.
        _current.Flush();
        _untouched = null;
    }

    public void Finish()
    {
        _current.Flush();
        _revisions.Flush();
        _tables.Finish();
    }

    // At its first change the open block is deleted, and the records kept so far are written anew.
    private void EnsureRewriting()
    {
        if (_untouched is not { } entry)
            return;

        _untouched = null;
        _tables.Delete(entry);

        var kept = _tables.LastRead[.._keptBytes];
        while (!kept.IsEmpty)
        {
            var record = new PolicyRecord(kept);
            _current.Add(record, record.Stamp);
            kept = kept[record.Bytes.Length..];
        }
    }

    private void StoreCurrent(ReadOnlySpan<byte> records)
    {
        _cancellation.ThrowIfCancellationRequested();
        _tables.AddBlock(records);
    }
}
