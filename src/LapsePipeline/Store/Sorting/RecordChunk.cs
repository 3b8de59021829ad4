using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace LapsePipeline.Store.Sorting;

/// <summary>The lowest and the highest key of some records.</summary>
internal sealed record KeyRange(byte[] First, byte[] Last)
{
    public bool Follows(KeyRange earlier) => First.SequenceCompareTo(earlier.Last) >= 0;
}

/// <summary>As many records as are sorted in memory at once.</summary>
/// <param name="capacity">In bytes.</param>
internal sealed class RecordChunk(int capacity)
{
    // A chunk starts small, so that a small file never pays for a whole one.
    private const int InitialBytes = 1 << 20;
    private const int InitialRecords = 1 << 12;

    private const int BatchBytes = 256 << 10;
    private const int WindowBytes = sizeof(ulong);

    // The records stay in order of arrival. Sorting moves only their offsets.
    private byte[] _bytes = new byte[Math.Min(capacity, InitialBytes) + PolicyRecord.MaxLength];
    private int[] _offsets = new int[InitialRecords];

    // Beside each offset, the part of the record's key that is being sorted on.
    private ulong[] _windows = [];

    private int _length;
    private int _count;

    // Many extracts come in order of id, and need no sorting.
    private bool _isSorted = true;

    public bool IsFull => _length >= capacity;

    public void Add(PolicyRecord record)
    {
        if (_length + record.Bytes.Length + WindowBytes > _bytes.Length)
            Array.Resize(ref _bytes, capacity + 2 * PolicyRecord.MaxLength);

        if (_count == _offsets.Length)
            Array.Resize(ref _offsets, _count * 2);

        if (_isSorted && _count > 0)
            _isSorted = At(_count - 1).Key.SequenceCompareTo(record.Key) <= 0;

        record.Bytes.CopyTo(_bytes.AsSpan(_length));
        _offsets[_count] = _length;
        _count++;
        _length += record.Bytes.Length;
    }

    /// <summary>
    /// Writes the records in order of id, and of arrival within an id, and empties the chunk.
    /// </summary>
    /// <returns>Null if there were none.</returns>
    public KeyRange? Drain(Stream output)
    {
        if (_count == 0)
            return null;

        if (_isSorted)
        {
            output.Write(_bytes, 0, _length);
        }
        else
        {
            if (_windows.Length < _count)
                _windows = new ulong[_offsets.Length];

            Sort(0, _count, depth: 0);
            WriteInBatches(output);
        }

        var keys = new KeyRange(At(0).Key.ToArray(), At(_count - 1).Key.ToArray());
        _length = 0;
        _count = 0;
        _isSorted = true;
        return keys;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private PolicyRecord At(int index) => new(_bytes.AsSpan(_offsets[index]));

    /// <summary>
    /// Sorts on eight bytes of the key at a time, as integers, starting where the keys first
    /// differ. For BRANCH-7-00123 and BRANCH-7-00456, those are the bytes from 123 and 456 on.
    /// </summary>
    /// <param name="end">One past the last record to sort.</param>
    /// <param name="depth">How many bytes these keys are already known to share.</param>
    private void Sort(int start, int end, int depth)
    {
        var shared = SharedBytes(start, end, depth);

        // A key begins with its length, so keys that share the whole of one are all equal. Their
        // offsets give the order of arrival.
        if (shared == At(start).Key.Length)
        {
            Array.Sort(_offsets, start, end - start);
            return;
        }

        FillWindows(start, end, shared);
        Array.Sort(_windows, _offsets, start, end - start);
        SortTies(start, end, shared + WindowBytes);
    }

    /// <summary>The length of the prefix that all these keys have, from their first byte.</summary>
    private int SharedBytes(int start, int end, int depth)
    {
        var first = At(start).Key[depth..];
        var shared = first.Length;
        for (var i = start + 1; i < end && shared > 0; i++)
            shared = first[..shared].CommonPrefixLength(At(i).Key[depth..]);

        return depth + shared;
    }

    // Big-endian and padded with zeros, so that the numbers compare as the bytes do.
    private void FillWindows(int start, int end, int depth)
    {
        Span<byte> window = stackalloc byte[WindowBytes];
        for (var i = start; i < end; i++)
        {
            var rest = At(i).Key[depth..];
            window.Clear();
            rest[..Math.Min(rest.Length, WindowBytes)].CopyTo(window);
            _windows[i] = BinaryPrimitives.ReadUInt64BigEndian(window);
        }
    }

    /// <summary>Sorts each stretch of equal windows on what follows them in the key.</summary>
    private void SortTies(int start, int end, int depth)
    {
        var tieStart = start;
        while (tieStart < end)
        {
            var tieEnd = tieStart + 1;
            while (tieEnd < end && _windows[tieEnd] == _windows[tieStart])
                tieEnd++;

            if (tieEnd - tieStart > 1)
                Sort(tieStart, tieEnd, Math.Min(depth, At(tieStart).Key.Length));

            tieStart = tieEnd;
        }
    }

    // The scratch file has no buffer of its own.
    private void WriteInBatches(Stream output)
    {
        var batch = new byte[BatchBytes];
        var filled = 0;
        for (var i = 0; i < _count; i++)
        {
            var record = At(i).Bytes;
            record.CopyTo(batch.AsSpan(filled));
            filled += record.Length;

            if (filled > BatchBytes - PolicyRecord.MaxLength)
            {
                output.Write(batch, 0, filled);
                filled = 0;
            }
        }

        output.Write(batch, 0, filled);
    }
}
