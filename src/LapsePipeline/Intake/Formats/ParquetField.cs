using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using ParquetSharp;

namespace LapsePipeline.Intake.Formats;

/// <summary>
/// A column of a Parquet file, and what its stored values mean. Every type reads as some text, so
/// a column that nobody needs cannot stop a load. The types are those of LogicalTypes.md in
/// Apache's parquet-format.
/// </summary>
internal sealed class ParquetField
{
    // The most digits that any writer gives a decimal.
    private const int LargestScale = 76;

    private readonly LogicalTypeEnum _type;
    private readonly int _length;
    private readonly int _scale;
    private readonly bool _isUnsigned;
    private readonly ParquetClock? _clock;
    private readonly string? _statedZone;

    public ParquetField(int index, ColumnDescriptor column, WriterNotes notes)
    {
        Index = index;
        Name = column.Name;
        _length = column.TypeLength;

        using var type = KnownType(column);
        _type = type.Type;
        _scale = type is DecimalLogicalType number ? number.Scale : 0;
        _isUnsigned = type is IntLogicalType { IsSigned: false };
        _clock = ParquetClock.Of(column, type, notes);
        _statedZone = _clock is null ? null : notes.ZoneOf(Name);
    }

    /// <summary>Among all of the file's columns, nested ones too.</summary>
    public int Index { get; }

    public string Name { get; }

    /// <summary>The column owns the reader.</summary>
    public ParquetColumn Open(ColumnReader reader, DayZone zone) =>
        OpenIn(reader, zone.OrStated(_statedZone));

    private ParquetColumn OpenIn(ColumnReader reader, DayZone zone) =>
        reader switch
        {
            ColumnReader<bool> flags => Column(flags, flag => SheetCell.Typed(CellText.Of(flag))),
            ColumnReader<int> numbers => Column(numbers, OfInt32),
            ColumnReader<long> numbers => Column(numbers, number => OfInt64(number, zone)),
            ColumnReader<Int96> times => Column(times, time => OfInt96(time, zone)),
            ColumnReader<float> numbers => Column(numbers, n => SheetCell.Typed(CellText.Of(n))),
            ColumnReader<double> numbers => Column(numbers, n => SheetCell.Typed(CellText.Of(n))),
            ColumnReader<ByteArray> texts => Column(texts, t => OfBytes(t.Pointer, t.Length)),
            _ => Column((ColumnReader<FixedLenByteArray>)reader, t => OfBytes(t.Pointer, _length)),
        };

    private static ParquetColumn<T> Column<T>(ColumnReader<T> reader, Func<T, SheetCell> toCell)
        where T : unmanaged => new(reader, toCell);

    // A type that is newer than the library, such as a geometry, is read as it is stored.
    private static LogicalType KnownType(ColumnDescriptor column)
    {
        try
        {
            return column.LogicalType;
        }
        catch (ArgumentOutOfRangeException)
        {
            return LogicalType.None();
        }
    }

    private SheetCell OfInt32(int number)
    {
        if (_type == LogicalTypeEnum.Date)
            return SheetCell.Typed(ParquetClock.DateText(number));
        return OfInt64(_isUnsigned ? (uint)number : (long)number, DayZone.Utc);
    }

    private SheetCell OfInt64(long number, DayZone zone)
    {
        if (_clock is not null)
            return SheetCell.Typed(_clock.Text(number, zone));
        if (_type == LogicalTypeEnum.Decimal)
            return OfDecimal(number);
        return SheetCell.Typed(_isUnsigned ? ((ulong)number).ToString() : number.ToString());
    }

    private SheetCell OfInt96(Int96 time, DayZone zone) =>
        SheetCell.Typed(_clock!.Text(time, zone));

    private SheetCell OfBytes(IntPtr start, int length)
    {
        if (length == 0)
            return SheetCell.Empty;

        return _type switch
        {
            LogicalTypeEnum.Decimal => OfDecimal(new BigInteger(Bytes(), isBigEndian: true)),
            LogicalTypeEnum.Uuid => SheetCell.Typed(new Guid(Bytes(), bigEndian: true).ToString()),
            LogicalTypeEnum.Float16 => OfHalf(Bytes()),
            LogicalTypeEnum.Interval => OfInterval(Bytes()),
            _ => SheetCell.OfText(Marshal.PtrToStringUTF8(start, length)),
        };

        byte[] Bytes()
        {
            var bytes = new byte[length];
            Marshal.Copy(start, bytes, 0, length);
            return bytes;
        }
    }

    private SheetCell OfDecimal(BigInteger unscaled) =>
        _scale > LargestScale
            ? SheetCell.Error
            : SheetCell.Typed(CellText.OfDecimal(unscaled, _scale));

    private static SheetCell OfHalf(byte[] bytes) =>
        SheetCell.Typed(CellText.Of(BinaryPrimitives.ReadHalfLittleEndian(bytes)));

    // In words, since a bare number would not say its unit.
    private static SheetCell OfInterval(byte[] bytes)
    {
        var months = BinaryPrimitives.ReadInt32LittleEndian(bytes);
        var days = BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(sizeof(int)));
        return SheetCell.OfText($"{months} months {days} days");
    }
}
