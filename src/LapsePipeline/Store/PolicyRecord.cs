using System.Buffers.Binary;

namespace LapsePipeline.Store;

/// <summary>
/// One packed policy, read in place. Little-endian:
/// length (2), stamp (4), id length (1), id, flags (1), inception (3), exit (3), count (4) and amount (8) if flagged,
/// then for each stored column its length + 1 (1) and its UTF-8 text. A 0 there, or the end, means that no load kept the column.
/// </summary>
internal readonly ref struct PolicyRecord
{
    public const int MaxLength = 16_384;
    private const int KeyOffset = 6, FixedBody = 7;
    private const byte HasCount = 4, HasAmount = 8;

    /// <summary>The record that begins at the start of <paramref name="bytes"/>.</summary>
    public PolicyRecord(ReadOnlySpan<byte> bytes) => Bytes = bytes[..BinaryPrimitives.ReadUInt16LittleEndian(bytes)];

    public ReadOnlySpan<byte> Bytes { get; }

    /// <summary>While a file is staged, the line. In the store, the version that wrote the record.</summary>
    public uint Stamp => BinaryPrimitives.ReadUInt32LittleEndian(Bytes[2..]);

    /// <summary>The id with its length in front, so that N9 sorts before N10.</summary>
    public ReadOnlySpan<byte> Key => Bytes.Slice(KeyOffset, Bytes[KeyOffset] + 1);

    public ReadOnlySpan<byte> Id => Key[1..];

    /// <summary>Everything after the id. Two revisions are the same when these bytes are.</summary>
    public ReadOnlySpan<byte> Body => Bytes[(KeyOffset + 1 + Bytes[KeyOffset])..];

    /// <summary>A staged id whose row was set aside: present in the file, with nothing to store.</summary>
    public bool IsSetAside => Body.IsEmpty;

    public Policy Read(out ReadOnlySpan<byte> columns)
    {
        var body = Body;
        var (flags, position) = (body[0], FixedBody);
        var (count, amount) = (1L, double.NaN);
        if ((flags & HasCount) != 0) (count, position) = (BinaryPrimitives.ReadUInt32LittleEndian(body[position..]), position + 4);
        if ((flags & HasAmount) != 0) (amount, position) = (BinaryPrimitives.ReadDoubleLittleEndian(body[position..]), position + 8);
        columns = body[position..];
        return new Policy(
            (int)(BinaryPrimitives.ReadUInt32LittleEndian(body) >> 8), (int)(BinaryPrimitives.ReadUInt32LittleEndian(body[3..]) >> 8), (PolicyStatus)(flags & 3), count, amount);
    }

    /// <summary>Takes the next column off the front. False if it was not kept.</summary>
    public static bool TakeColumn(scoped ref ReadOnlySpan<byte> columns, out ReadOnlySpan<byte> text)
    {
        var size = columns.IsEmpty ? 0 : columns[0];
        text = size == 0 ? default : columns[1..size];
        if (!columns.IsEmpty) columns = columns[Math.Max(1, size)..];
        return size > 0;
    }

    public static void Restamp(Span<byte> record, uint stamp) => BinaryPrimitives.WriteUInt32LittleEndian(record[2..], stamp);

    /// <summary>Builds one record at a time in a buffer of its own.</summary>
    internal sealed class Builder
    {
        private readonly byte[] _bytes = new byte[MaxLength];
        private int _length, _position;

        /// <summary>Room for the next id or column. Write its text here, then pass the length on.</summary>
        public Span<byte> Room => _bytes.AsSpan(_position + 1, Limits.StoredValueBytes);

        public void Start(uint stamp)
        {
            Restamp(_bytes, stamp);
            _position = KeyOffset;
        }

        public void EndId(int length)
        {
            _bytes[_position] = (byte)length;
            _length = _position += length + 1;
        }

        public void Add(in Policy policy)
        {
            var body = _bytes.AsSpan(_position);
            var flags = (uint)policy.Status | (policy.Count != 1 ? HasCount : 0u) | (double.IsNaN(policy.Amount) ? 0u : HasAmount);
            var exit = policy.Status == PolicyStatus.InForce ? 0 : (ulong)policy.Exit;
            BinaryPrimitives.WriteUInt64LittleEndian(body, flags | (ulong)policy.Inception << 8 | exit << 32);
            var size = FixedBody;
            if (policy.Count != 1) BinaryPrimitives.WriteUInt32LittleEndian(body[((size += 4) - 4)..], (uint)policy.Count);
            if (!double.IsNaN(policy.Amount)) BinaryPrimitives.WriteDoubleLittleEndian(body[((size += 8) - 8)..], policy.Amount);
            _length = _position += size;
        }

        public void EndColumn(int length)
        {
            _bytes[_position] = (byte)(length + 1);
            _length = _position += length + 1;
        }

        public void SkipColumn() => _bytes[_position++] = 0;

        public PolicyRecord Finish() => Finish(_length);

        /// <summary>The id alone. See <see cref="IsSetAside"/>.</summary>
        public PolicyRecord FinishAsSetAside() => Finish(KeyOffset + 1 + _bytes[KeyOffset]);

        private PolicyRecord Finish(int length)
        {
            BinaryPrimitives.WriteUInt16LittleEndian(_bytes, (ushort)length);
            return new PolicyRecord(_bytes);
        }
    }
}
