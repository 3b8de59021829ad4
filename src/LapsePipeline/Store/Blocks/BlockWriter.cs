namespace LapsePipeline.Store.Blocks;

/// <summary>The records are valid only during the call.</summary>
internal delegate void BlockHandler(ReadOnlySpan<byte> records);

/// <summary>Collects records into blocks and hands each full one on.</summary>
internal sealed class BlockWriter(int blockBytes, BlockHandler store)
{
    private readonly byte[] _records = new byte[blockBytes + PolicyRecord.MaxLength];
    private int _length;

    public bool IsEmpty => _length == 0;

    public void Add(PolicyRecord record, uint stamp)
    {
        var copy = _records.AsSpan(_length);
        record.Bytes.CopyTo(copy);
        PolicyRecord.Restamp(copy, stamp);

        _length += record.Bytes.Length;
        if (_length >= blockBytes)
            Flush();
    }

    /// <summary>Hands on whatever is waiting, though it makes a short block.</summary>
    public void Flush()
    {
        if (IsEmpty)
            return;

        store(_records.AsSpan(0, _length));
        _length = 0;
    }
}
