using System.Buffers.Binary;

namespace LapsePipeline.Store;

/// <summary>
/// One policy's stored columns, as they stood on each of some dates. It is filled again for each
/// policy, and so allocates nothing.
/// <code>
///            bytes
/// packed as  1      1 if the dates are the policy's own periods, 0 if they are those of loads
/// each date  3      its day
///            1      the number of columns that changed on it
/// each one   1      its slot
///            1 + n  its length + 1 and its text, as in a record
/// </code>
/// A column that is named on no date has had the record's own value on all of them.
/// </summary>
internal sealed class ValueHistory
{
    /// <summary>The day of values whose date is not known. It lies after every cut-off.</summary>
    public static readonly int Never = Days.Count - 1;

    private const int Slots = Limits.StoredColumns;
    private const int DateBytes = 4;
    private const int LongestDate = DateBytes + Slots * (2 + Limits.StoredValueBytes);

    private readonly List<int> _days = [];
    private readonly byte[] _packed = new byte[PolicyRecord.MaxHistoryLength + LongestDate];

    // For each date, a row of where in _texts each slot's value lies.
    private Place[] _places = new Place[4 * Slots];
    private byte[] _texts = new byte[1024];
    private int _textLength;
    private int _slotsUsed;

    /// <summary>
    /// If so, every period has a date. If not, only the loads that changed something.
    /// </summary>
    public bool HasPeriods { get; set; }

    public int Count => _days.Count;

    public static bool IsOfPeriods(ReadOnlySpan<byte> packed) => packed is [1, ..];

    /// <summary>Whether a load has changed any value, without unpacking it.</summary>
    public static bool HasChangesByLoads(ReadOnlySpan<byte> packed) =>
        packed is [0, ..] && packed.Length > 1 + DateBytes;

    /// <summary>
    /// The day on which a policy was first seen, if that was not in the first load.
    /// </summary>
    public static int? FirstDayOf(ReadOnlySpan<byte> packed) =>
        packed.IsEmpty ? null : ReadDay(packed[1..]);

    public int Day(int date) => _days[date];

    /// <summary>Whether the loads up to that date had kept the column.</summary>
    public bool IsKept(int date, int slot) => _places[date * Slots + slot].IsKept;

    public ReadOnlySpan<byte> Value(int date, int slot) => Text(_places[date * Slots + slot]);

    /// <summary>Whether any of these columns is kept, and is not as on the last date.</summary>
    public bool EndsUnlike(ReadOnlySpan<byte> columns)
    {
        for (var slot = 0; !columns.IsEmpty; slot++)
        {
            var isKept = PolicyRecord.TakeColumn(ref columns, out var text);
            if (isKept && !(IsKept(Count - 1, slot) && Value(Count - 1, slot).SequenceEqual(text)))
                return true;
        }

        return false;
    }

    public void Clear()
    {
        DropFrom(day: 0);
        HasPeriods = false;
        _textLength = 0;
        _slotsUsed = 0;
    }

    /// <summary>Forgets the dates on and after a day.</summary>
    public void DropFrom(int day)
    {
        while (Count > 0 && _days[^1] >= day)
        {
            _days.RemoveAt(Count - 1);
            Array.Clear(_places, Count * Slots, _slotsUsed);
        }
    }

    /// <summary>
    /// A column that is not kept keeps its value. A day that is no later corrects the last.
    /// </summary>
    public void Add(int day, ReadOnlySpan<byte> columns)
    {
        OpenDate(day);
        for (var slot = 0; !columns.IsEmpty; slot++)
        {
            if (PolicyRecord.TakeColumn(ref columns, out var text))
                Set(slot, text, isKept: true);
        }
    }

    public void Add(ValueHistory later)
    {
        for (var date = 0; date < later.Count; date++)
        {
            OpenDate(later.Day(date));
            for (var slot = 0; slot < later._slotsUsed; slot++)
            {
                if (later.IsKept(date, slot))
                    Set(slot, later.Value(date, slot), isKept: true);
            }
        }
    }

    /// <param name="firstDay">The date of a record that has no history.</param>
    public void Read(PolicyRecord record, int firstDay)
    {
        var packed = record.History;
        record.Read(out var columns);
        Clear();
        HasPeriods = IsOfPeriods(packed);
        Add(FirstDayOf(packed) ?? firstDay, columns);

        var rest = packed.IsEmpty ? packed : packed[1..];
        while (!rest.IsEmpty)
        {
            OpenDate(ReadDay(rest));
            int changes = rest[DateBytes - 1];
            rest = rest[DateBytes..];
            for (; changes > 0; changes--)
            {
                int slot = rest[0];
                rest = rest[1..];
                var isKept = PolicyRecord.TakeColumn(ref rest, out var text);
                Set(slot, text, isKept);
            }
        }
    }

    /// <summary>
    /// For a record with these columns. It is valid until the next call. A history that is too long
    /// loses its earliest dates, and its values before then become unknown.
    /// </summary>
    public ReadOnlySpan<byte> Pack(ReadOnlySpan<byte> columns)
    {
        var varying = SlotsThatDifferFrom(columns);
        for (var first = 0; ; first += 1 + (Count - first) / 10)
        {
            if (TryPack(first, varying) is { } length)
                return _packed.AsSpan(0, length);
        }
    }

    private static int ReadDay(ReadOnlySpan<byte> bytes) =>
        bytes[0] | (bytes[1] << 8) | (bytes[2] << 16);

    private ReadOnlySpan<byte> Text(Place place) => _texts.AsSpan(place.Start, place.Length);

    // A new date starts with the values of the one before.
    private void OpenDate(int day)
    {
        if (Count > 0 && day <= _days[^1])
            return;

        if ((Count + 1) * Slots > _places.Length)
            Array.Resize(ref _places, 2 * _places.Length);
        if (Count > 0)
            Array.Copy(_places, (Count - 1) * Slots, _places, Count * Slots, _slotsUsed);
        _days.Add(day);
    }

    private void Set(int slot, ReadOnlySpan<byte> text, bool isKept)
    {
        ref var place = ref _places[(Count - 1) * Slots + slot];
        if (place.IsKept == isKept && Text(place).SequenceEqual(text))
            return;

        if (_textLength + text.Length > _texts.Length)
            Array.Resize(ref _texts, 2 * _texts.Length);
        text.CopyTo(_texts.AsSpan(_textLength));
        place = new Place(_textLength, (byte)text.Length, isKept);
        _textLength += text.Length;
        _slotsUsed = Math.Max(_slotsUsed, slot + 1);
    }

    // One bit for each. A column that no date has kept is left to the record.
    private long SlotsThatDifferFrom(ReadOnlySpan<byte> columns)
    {
        long varying = 0;
        for (var slot = 0; slot < _slotsUsed; slot++)
        {
            var isKept = PolicyRecord.TakeColumn(ref columns, out var text);
            for (var date = 0; date < Count && IsKept(Count - 1, slot); date++)
            {
                if (IsKept(date, slot) != isKept || !Value(date, slot).SequenceEqual(text))
                    varying |= 1L << slot;
            }
        }

        return varying;
    }

    private bool ChangedOn(int date, int slot) =>
        IsKept(date, slot) != IsKept(date - 1, slot)
        || !Value(date, slot).SequenceEqual(Value(date - 1, slot));

    private int? TryPack(int first, long varying)
    {
        _packed[0] = HasPeriods ? (byte)1 : (byte)0;
        var length = 1;
        for (var date = first; date < Count; date++)
        {
            var end = length + DateBytes;
            var changes = 0;
            for (var slot = 0; slot < _slotsUsed; slot++)
            {
                if ((varying & (1L << slot)) == 0 || (date > first && !ChangedOn(date, slot)))
                    continue;

                end += PackValue(date, slot, _packed.AsSpan(end));
                changes++;
            }

            if (changes == 0 && date > first && !HasPeriods)
                continue;

            BinaryPrimitives.WriteInt32LittleEndian(
                _packed.AsSpan(length),
                Day(date) | (changes << 24)
            );
            length = end;
            if (length > PolicyRecord.MaxHistoryLength)
                return null;
        }

        return length;
    }

    private int PackValue(int date, int slot, Span<byte> target)
    {
        var text = Value(date, slot);
        target[0] = (byte)slot;
        target[1] = (byte)(IsKept(date, slot) ? text.Length + 1 : 0);
        text.CopyTo(target[2..]);
        return 2 + text.Length;
    }

    private readonly record struct Place(int Start, byte Length, bool IsKept);
}
