using System.Buffers.Binary;

namespace LapsePipeline.Store.Sorting;

/// <summary>
/// Reads back one run that <see cref="RecordSorter"/> spilled. It begins before its first record.
/// </summary>
/// <param name="file">Shared with the other runs, so each read sets its position.</param>
internal sealed class SortedRun(Stream file, long start, long end)
{
    private const int BufferBytes = 256 << 10;
    private const int HeadBytes = 16;

    private readonly long _start = start;
    private long _nextInFile = start;

    // The head of the last record may reach past it.
    private readonly byte[] _buffer = new byte[Math.Min(BufferBytes, end - start) + HeadBytes];
    private int _filled;

    // The current record's place in the buffer.
    private int _position;
    private int _length;

    // The first bytes of its key, which settle nearly every comparison.
    private UInt128 _head;

    /// <summary>Valid until the next <see cref="Advance"/>.</summary>
    public PolicyRecord Current => new(_buffer.AsSpan(_position));

    /// <summary>False at the end of the run.</summary>
    public bool Advance()
    {
        _position += _length;
        var mayBeCutShort = _filled - _position < PolicyRecord.MaxLength;
        if (mayBeCutShort && _nextInFile < end)
            Refill();

        if (_position == _filled)
            return false;

        var record = Current;
        _length = record.Bytes.Length;

        _head = HeadOfKey(record.Key.Length);
        return true;
    }

    /// <summary>By the current records' ids, and within an id by arrival.</summary>
    public bool IsBefore(SortedRun other)
    {
        if (_head != other._head)
            return _head < other._head;

        var order = Current.Key.SequenceCompareTo(other.Current.Key);
        if (order != 0)
            return order < 0;

        // Runs lie in the file in the order in which their records arrived.
        return _start < other._start;
    }

    // Big-endian, with zeros in place of whatever follows a short key.
    private UInt128 HeadOfKey(int keyLength)
    {
        var key = _buffer.AsSpan(_position + PolicyRecord.KeyOffset);
        var head = BinaryPrimitives.ReadUInt128BigEndian(key);
        var surplusBits = 8 * Math.Max(0, HeadBytes - keyLength);
        return head & (UInt128.MaxValue << surplusBits);
    }

    // Moves what is unread to the front of the buffer, and fills the rest from the file.
    private void Refill()
    {
        var unread = _filled - _position;
        Buffer.BlockCopy(_buffer, _position, _buffer, 0, unread);

        var wanted = (int)Math.Min(_buffer.Length - HeadBytes - unread, end - _nextInFile);
        file.Position = _nextInFile;
        file.ReadExactly(_buffer, unread, wanted);

        _position = 0;
        _filled = unread + wanted;
        _nextInFile += wanted;
    }
}
