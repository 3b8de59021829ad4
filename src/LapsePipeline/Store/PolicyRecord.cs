using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace LapsePipeline.Store;

/// <summary>
/// One packed policy, read in place. Numbers are little-endian.
/// <code>
///         bytes
/// header  2      length of the whole record
///         4      stamp
/// key     1      length of the id
///         n      id
/// body    1      flags: the two low bits of the status, HasCount, HasAmount, its third bit,
///                HasEntryDate, HasHistory, HasReportedDate
///         3      day of inception
///         3      day of exit, 0 while in force
///         4      count, if flagged; otherwise it is 1
///         8      amount, if flagged; otherwise it is unknown
///         3      day of entry, if flagged; otherwise it is observed from inception
///         3      day on which its exit was recorded, if flagged
///         2 + n  its dated values, if flagged: see <see cref="ValueHistory"/>
///         1 + n  for each stored column, its length + 1 and its UTF-8 text
/// </code>
/// A 0 in place of a column, or the record's end, means that no load kept that column.
/// </summary>
internal readonly ref struct PolicyRecord
{
    public const int MaxLength = ushort.MaxValue;

    /// <summary>What the longest id and the most columns leave of that.</summary>
    public const int MaxHistoryLength = 52_000;

    // From the start of the record.
    private const int StampOffset = 2;
    public const int KeyOffset = 6;

    // From the start of the body.
    private const int InceptionOffset = 1;
    private const int ExitOffset = 4;
    private const int FixedBodyBytes = 7;

    private const byte StatusBits = 0b0011;
    private const byte HasCount = 0b0100;
    private const byte HasAmount = 0b1000;
    private const byte ThirdStatusBit = 0b1_0000;
    private const byte HasEntryDate = 0b10_0000;
    private const byte HasHistory = 0b100_0000;
    private const byte HasReportedDate = 0b1000_0000;
    private const int DayBytes = 3;
    private const int ThirdStatusShift = 2;

    private const byte ColumnNotKept = 0;
    private const int BitsInByte = 8;

    /// <summary>The record that begins at the start of <paramref name="bytes"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PolicyRecord(ReadOnlySpan<byte> bytes) =>
        Bytes = bytes[..BinaryPrimitives.ReadUInt16LittleEndian(bytes)];

    public ReadOnlySpan<byte> Bytes { get; }

    /// <summary>
    /// While a file is staged, the line. In the store, the version that wrote the record.
    /// </summary>
    public uint Stamp => BinaryPrimitives.ReadUInt32LittleEndian(Bytes[StampOffset..]);

    /// <summary>The id with its length in front, so that N9 sorts before N10.</summary>
    public ReadOnlySpan<byte> Key => Bytes.Slice(KeyOffset, Bytes[KeyOffset] + 1);

    public ReadOnlySpan<byte> Id => Key[1..];

    /// <summary>Everything after the id. Two revisions are the same when these bytes are.</summary>
    public ReadOnlySpan<byte> Body => Bytes[BodyOffset(Bytes)..];

    /// <summary>
    /// A staged id whose row was set aside: present in the file, with nothing to store.
    /// </summary>
    public bool IsSetAside => Body.IsEmpty;

    /// <summary>
    /// Its dated values, packed. Empty for a policy that has kept those of the first load.
    /// </summary>
    public ReadOnlySpan<byte> History
    {
        get
        {
            var body = Body;
            var flags = body[0];
            if ((flags & HasHistory) == 0)
                return [];

            var position = FixedBodyBytes;
            position += (flags & HasCount) != 0 ? sizeof(uint) : 0;
            position += (flags & HasAmount) != 0 ? sizeof(double) : 0;
            position += (flags & HasEntryDate) != 0 ? DayBytes : 0;
            position += (flags & HasReportedDate) != 0 ? DayBytes : 0;
            return body.Slice(
                position + sizeof(ushort),
                BinaryPrimitives.ReadUInt16LittleEndian(body[position..])
            );
        }
    }

    /// <param name="columns">The stored columns, for <see cref="TakeColumn"/>.</param>
    public Policy Read(out ReadOnlySpan<byte> columns)
    {
        var body = Body;
        var flags = body[0];
        var position = FixedBodyBytes;

        var count = 1L;
        if ((flags & HasCount) != 0)
        {
            count = BinaryPrimitives.ReadUInt32LittleEndian(body[position..]);
            position += sizeof(uint);
        }

        var amount = double.NaN;
        if ((flags & HasAmount) != 0)
        {
            amount = BinaryPrimitives.ReadDoubleLittleEndian(body[position..]);
            position += sizeof(double);
        }

        var entryDate = 0;
        if ((flags & HasEntryDate) != 0)
        {
            entryDate = ReadDay(body, position);
            position += DayBytes;
        }

        var reportedDate = 0;
        if ((flags & HasReportedDate) != 0)
        {
            reportedDate = ReadDay(body, position);
            position += DayBytes;
        }

        if ((flags & HasHistory) != 0)
            position += sizeof(ushort) + BinaryPrimitives.ReadUInt16LittleEndian(body[position..]);

        columns = body[position..];
        var inception = ReadDay(body, InceptionOffset);
        var exit = ReadDay(body, ExitOffset);
        var thirdBit = (flags & ThirdStatusBit) >> ThirdStatusShift;
        var status = (PolicyStatus)((flags & StatusBits) | thirdBit);
        return new Policy(inception, exit, status, count, amount)
        {
            EntryDate = entryDate,
            ReportedDate = reportedDate,
        };
    }

    /// <summary>Takes the next column off the front. False if it was not kept.</summary>
    public static bool TakeColumn(
        scoped ref ReadOnlySpan<byte> columns,
        out ReadOnlySpan<byte> text
    )
    {
        text = default;
        if (columns.IsEmpty)
            return false;

        int size = columns[0];
        if (size == ColumnNotKept)
        {
            columns = columns[1..];
            return false;
        }

        text = columns[1..size];
        columns = columns[size..];
        return true;
    }

    /// <summary>Empty if it was not kept.</summary>
    public static ReadOnlySpan<byte> Column(ReadOnlySpan<byte> columns, int slot)
    {
        ReadOnlySpan<byte> text = default;
        for (var passed = 0; passed <= slot; passed++)
            TakeColumn(ref columns, out text);
        return text;
    }

    public static void Restamp(Span<byte> record, uint stamp) =>
        BinaryPrimitives.WriteUInt32LittleEndian(record[StampOffset..], stamp);

    private static int BodyOffset(ReadOnlySpan<byte> record) => KeyOffset + 1 + record[KeyOffset];

    // Three bytes in one read: take the byte before them too, and shift it out.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadDay(ReadOnlySpan<byte> body, int offset) =>
        (int)(BinaryPrimitives.ReadUInt32LittleEndian(body[(offset - 1)..]) >> BitsInByte);

    /// <summary>
    /// Builds one record at a time in a buffer of its own. Start it, then give the id, the policy
    /// and each column, in that order.
    /// </summary>
    internal sealed class Builder
    {
        private readonly byte[] _bytes = new byte[MaxLength];

        // Where the next part goes.
        private int _position;

        // Skipped columns at the end are left off, so this may lag behind the position.
        private int _length;

        /// <summary>
        /// Room for the next id or column. Write its text here, then pass the length on.
        /// </summary>
        public Span<byte> Room => _bytes.AsSpan(_position + 1, Limits.StoredValueBytes);

        /// <summary>
        /// A whole record at once. It is valid until the next <see cref="Start"/>.
        /// </summary>
        public PolicyRecord Build(
            uint stamp,
            scoped ReadOnlySpan<byte> id,
            scoped in Policy policy,
            scoped ReadOnlySpan<byte> history,
            scoped ReadOnlySpan<byte> columns
        )
        {
            Start(stamp);
            AddId(id);
            Add(policy, history);
            AddColumns(columns);
            return Finish();
        }

        public void Start(uint stamp)
        {
            Restamp(_bytes, stamp);
            _position = KeyOffset;
        }

        public void AddId(ReadOnlySpan<byte> id)
        {
            id.CopyTo(Room);
            EndId(id.Length);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void EndId(int length)
        {
            _bytes[_position] = (byte)length;
            Extend(length + 1);
        }

        public void Add(in Policy policy, ReadOnlySpan<byte> history = default)
        {
            var hasCount = policy.Count != 1;
            var hasAmount = !double.IsNaN(policy.Amount);
            var status = (uint)policy.Status;
            var flags = (status & StatusBits) | ((status << ThirdStatusShift) & ThirdStatusBit);
            flags |= hasCount ? HasCount : 0u;
            flags |= hasAmount ? HasAmount : 0u;
            flags |= policy.EntryDate > 0 ? HasEntryDate : 0u;
            flags |= policy.ReportedDate > 0 ? HasReportedDate : 0u;
            flags |= history.IsEmpty ? 0u : HasHistory;

            // Seven bytes in one write. The eighth is overwritten, or lies past the record's end.
            var body = _bytes.AsSpan(_position);
            BinaryPrimitives.WriteUInt64LittleEndian(body, flags | PackedDays(policy));
            var size = FixedBodyBytes;

            if (hasCount)
            {
                BinaryPrimitives.WriteUInt32LittleEndian(body[size..], (uint)policy.Count);
                size += sizeof(uint);
            }

            if (hasAmount)
            {
                BinaryPrimitives.WriteDoubleLittleEndian(body[size..], policy.Amount);
                size += sizeof(double);
            }

            if (policy.EntryDate > 0)
            {
                BinaryPrimitives.WriteInt32LittleEndian(body[size..], policy.EntryDate);
                size += DayBytes;
            }

            if (policy.ReportedDate > 0)
            {
                BinaryPrimitives.WriteInt32LittleEndian(body[size..], policy.ReportedDate);
                size += DayBytes;
            }

            if (!history.IsEmpty)
            {
                BinaryPrimitives.WriteUInt16LittleEndian(body[size..], (ushort)history.Length);
                history.CopyTo(body[(size + sizeof(ushort))..]);
                size += sizeof(ushort) + history.Length;
            }

            Extend(size);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void EndColumn(int length)
        {
            _bytes[_position] = (byte)(length + 1);
            Extend(length + 1);
        }

        public void AddColumn(ReadOnlySpan<byte> text)
        {
            text.CopyTo(Room);
            EndColumn(text.Length);
        }

        /// <summary>All the columns of another record, as it holds them.</summary>
        public void AddColumns(ReadOnlySpan<byte> columns)
        {
            columns.CopyTo(_bytes.AsSpan(_position));
            Extend(columns.Length);
        }

        /// <summary>Each column of one record or, where that did not keep it, of another.</summary>
        public void AddColumns(ReadOnlySpan<byte> preferred, ReadOnlySpan<byte> others)
        {
            while (!preferred.IsEmpty || !others.IsEmpty)
            {
                var isPreferred = TakeColumn(ref preferred, out var preferredText);
                var isOther = TakeColumn(ref others, out var otherText);
                if (!isPreferred && !isOther)
                {
                    SkipColumn();
                    continue;
                }

                AddColumn(isPreferred ? preferredText : otherText);
            }
        }

        public void SkipColumn()
        {
            _bytes[_position] = ColumnNotKept;
            _position++;
        }

        /// <summary>Valid until the next <see cref="Start"/>.</summary>
        public PolicyRecord Finish() => Finish(_length);

        /// <summary>The id alone. See <see cref="IsSetAside"/>.</summary>
        public PolicyRecord FinishAsSetAside() => Finish(BodyOffset(_bytes));

        private static ulong PackedDays(in Policy policy)
        {
            var exit = policy.Status == PolicyStatus.InForce ? 0 : policy.Exit;
            var inceptionBits = (ulong)policy.Inception << (InceptionOffset * BitsInByte);
            var exitBits = (ulong)exit << (ExitOffset * BitsInByte);
            return inceptionBits | exitBits;
        }

        private void Extend(int size)
        {
            _position += size;
            _length = _position;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private PolicyRecord Finish(int length)
        {
            BinaryPrimitives.WriteUInt16LittleEndian(_bytes, (ushort)length);
            return new PolicyRecord(_bytes);
        }
    }
}
