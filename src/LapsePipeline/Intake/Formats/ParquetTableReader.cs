using Parquet;
using Parquet.Schema;

namespace LapsePipeline.Intake.Formats;

/// <summary>A Parquet file, one row group at a time and only the columns asked for. Line 1 is the column names.</summary>
internal sealed class ParquetTableReader : TableReader
{
    private readonly string _name;
    private readonly ParquetReader _parquet;
    private readonly DataField[] _fields;
    private readonly Array?[] _columns;
    private ParquetRowGroupReader? _group;
    private int _nextGroup, _row, _rows;

    public ParquetTableReader(FileStream file, string name)
        : base(file)
    {
        _name = name;
        _parquet = Guarded(() => ParquetReader.CreateAsync(file, new ParquetOptions { TreatByteArrayAsString = true }).GetAwaiter().GetResult());
        _fields = Guarded(() => _parquet.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray).ToArray());
        _columns = new Array?[FieldCount = _fields.Length];
        if (FieldCount > Limits.Columns) throw LapseException.Refused($"{name} has {FieldCount:N0} columns and the limit is {Limits.Columns:N0}. Export fewer columns.");
    }

    private long TotalRows => _parquet.Metadata?.NumRows ?? 0;

    public override double Progress => (double)Line / (TotalRows + 1);

    public override ReadOnlySpan<char> this[int field] => field >= FieldCount ? "" : _group is null ? _fields[field].Name.Trim() : CellText.Of(Value(field, _group));

    public override bool IsTyped(int field) => _group is not null && field < FieldCount && CellText.IsTyped(Value(field, _group));

    public override bool Read()
    {
        if (++Line == 1) return true;
        for (_row++; _row >= _rows; _row = 0)
        {
            if (_nextGroup == _parquet.RowGroupCount) return Line - 2 == TotalRows ? false : throw Damaged("Its row groups do not add up to its row count.");
            _group = Guarded(() => _parquet.OpenRowGroupReader(_nextGroup++));
            if (_group.RowCount is < 0 or > Limits.RowGroupRows)
                throw LapseException.Refused($"{_name} has a row group of {_group.RowCount:N0} rows and the limit is {Limits.RowGroupRows:N0}. Write it with smaller row groups.");
            _rows = (int)_group.RowCount;
            Array.Clear(_columns);
        }

        return true;
    }

    public override void Dispose()
    {
        _parquet.DisposeAsync().AsTask().GetAwaiter().GetResult();
        base.Dispose();
    }

    private object? Value(int field, ParquetRowGroupReader group) => (_columns[field] ?? Load(field, group)).GetValue(_row);

    private Array Load(int index, ParquetRowGroupReader group) => _columns[index] = Guarded(() =>
    {
        var (field, stored) = (_fields[index], group.GetMetadata(_fields[index])?.MetaData);
        if (stored?.NumValues != _rows) throw Damaged("A column's length differs from its row group's.");
        if (stored.TotalUncompressedSize > Limits.HeldBytes)
            throw LapseException.Refused($"{_name}: column '{field.Name}' unpacks to more than the limit of 1 GB in one row group. Write it with smaller row groups.");

        var type = field.ClrType;
        if (type == typeof(string) || type == typeof(ReadOnlyMemory<char>)) return Fill<string?>(values => group.ReadAsync(field, values));
        if (type == typeof(byte[]) || type == typeof(ReadOnlyMemory<byte>)) return Fill<byte[]?>(values => group.ReadAsync(field, values));
        return Try<int>() ?? Try<long>() ?? Try<double>() ?? Try<DateTime>() ?? Try<DateOnly>() ?? Try<decimal>() ?? Try<float>() ?? Try<bool>() ?? Try<short>()
            ?? Try<byte>() ?? Try<sbyte>() ?? Try<ushort>() ?? Try<uint>() ?? Try<ulong>() ?? Try<Guid>()
            ?? throw LapseException.Refused($"{_name}: column '{field.Name}' has the type {type.Name}, which cannot be read. Export it as text, a number or a date.");

        Array? Try<T>()
            where T : struct => type != typeof(T) ? null : field.IsNullable ? Fill<T?>(values => group.ReadAsync(field, values)) : Fill<T>(values => group.ReadAsync(field, values));
    });

    private T[] Fill<T>(Func<Memory<T>, ValueTask> read)
    {
        var values = new T[_rows];
        read(values).AsTask().GetAwaiter().GetResult();
        return values;
    }

    // A damaged file can make the library throw nearly anything.
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not LapseException)
        {
            throw Damaged(error.Message);
        }
    }

    private LapseException Damaged(string cause) => LapseException.Refused($"{_name} cannot be read as Parquet: it is damaged or incomplete. Copy or export it again.", cause);
}
