using System.Buffers.Binary;

namespace LapsePipeline.Store;

/// <summary>As many records as are sorted in memory at once.</summary>
internal sealed class RecordChunk(int capacity)
{
    private byte[] _bytes = new byte[Math.Min(capacity, 1 << 20) + PolicyRecord.MaxLength];
    private int[] _offsets = new int[1 << 12];
    private ulong[] _keys = [];
    private int _length, _count;
    private bool _isSorted = true;

    public bool IsFull => _length >= capacity;

    public void Add(PolicyRecord record)
    {
        if (_length + record.Bytes.Length + sizeof(ulong) > _bytes.Length) Array.Resize(ref _bytes, capacity + 2 * PolicyRecord.MaxLength);
        if (_count == _offsets.Length) Array.Resize(ref _offsets, _count * 2);
        if (_isSorted && _count > 0) _isSorted = At(_count - 1).Key.SequenceCompareTo(record.Key) <= 0;
        record.Bytes.CopyTo(_bytes.AsSpan(_length));
        _offsets[_count++] = _length;
        _length += record.Bytes.Length;
    }

    /// <summary>Writes the records in order of id, and of arrival within an id, and empties the chunk.</summary>
    public void Drain(Stream output)
    {
        if (_isSorted)
        {
            output.Write(_bytes, 0, _length);
        }
        else
        {
            if (_keys.Length < _count) _keys = new ulong[_offsets.Length];
            Sort(0, _count, 0);
            var (batch, filled) = (new byte[1 << 18], 0);
            for (var i = 0; i < _count; i++)
            {
                var record = At(i).Bytes;
                record.CopyTo(batch.AsSpan(filled));
                filled += record.Length;
                if (filled <= batch.Length - PolicyRecord.MaxLength && i < _count - 1) continue;
                output.Write(batch, 0, filled);
                filled = 0;
            }
        }

        (_length, _count, _isSorted) = (0, 0, true);
    }

    private PolicyRecord At(int index) => new(_bytes.AsSpan(_offsets[index]));

    // Sorts on eight bytes of the key at a time, as integers, starting where the keys first differ.
    private void Sort(int start, int count, int depth)
    {
        var first = At(start).Key[depth..];
        var shared = first.Length;
        for (var i = start + 1; i < start + count && shared > 0; i++) shared = first[..shared].CommonPrefixLength(At(i).Key[depth..]);
        if (shared == first.Length)
        {
            Array.Sort(_offsets, start, count);
            return;
        }

        depth += shared;
        Span<byte> window = stackalloc byte[sizeof(ulong)];
        for (var i = start; i < start + count; i++)
        {
            var rest = At(i).Key[depth..];
            window.Clear();
            rest[..Math.Min(rest.Length, window.Length)].CopyTo(window);
            _keys[i] = BinaryPrimitives.ReadUInt64BigEndian(window);
        }

        Array.Sort(_keys, _offsets, start, count);
        for (int from = start, to; from < start + count; from = to)
        {
            for (to = from + 1; to < start + count && _keys[to] == _keys[from];) to++;
            if (to - from > 1) Sort(from, to - from, Math.Min(depth + sizeof(ulong), At(from).Key.Length));
        }
    }
}
