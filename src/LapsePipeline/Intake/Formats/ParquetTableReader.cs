using System.Runtime.InteropServices;
using ParquetSharp;
using ParquetSharp.IO;

namespace LapsePipeline.Intake.Formats;

/// <summary>
/// A Parquet file, a page at a time and only the columns asked for. Line 1 is the column names.
/// Arrow's own reader decodes the pages, and <see cref="ParquetField"/> says what the values mean.
/// </summary>
internal sealed class ParquetTableReader : FileTableReader
{
    private const int HeaderLine = 1;

    private readonly string _name;
    private readonly ManagedRandomAccessFile _source;
    private readonly ParquetFileReader _parquet;
    private readonly ParquetField[] _fields;
    private readonly long _totalRows;
    private readonly int _groupCount;

    // Those of the current row group and row. Each is null until it is asked for.
    private readonly ParquetColumn?[] _columns;
    private readonly SheetCell?[] _cells;

    // Null on the header line.
    private RowGroupReader? _group;
    private int _nextGroup;
    private int _rowInGroup;
    private int _rowsInGroup;

    public ParquetTableReader(FileStream file, string name)
        : base(file)
    {
        _name = name;
        _source = Guarded(() => new ManagedRandomAccessFile(file, leaveOpen: true));
        try
        {
            _parquet = Guarded(OpenParquet);
            _fields = Guarded(PlainFields);
            CheckWidth();
        }
        catch
        {
            _parquet?.Dispose();
            _source.Dispose();
            throw;
        }

        _totalRows = _parquet.FileMetaData.NumRows;
        _groupCount = _parquet.FileMetaData.NumRowGroups;
        _columns = new ParquetColumn?[_fields.Length];
        _cells = new SheetCell?[_fields.Length];
        FieldCount = _fields.Length;
    }

    public override double Progress => (double)Line / (_totalRows + 1);

    public override ReadOnlySpan<char> this[int field] => CellAt(field).Text;

    public override bool IsTyped(int field) => CellAt(field).IsTyped;

    public override bool Read()
    {
        Line++;
        if (Line == HeaderLine)
            return true;

        Array.Clear(_cells);

        // A row group may be empty, so more than one may have to be opened.
        _rowInGroup++;
        while (_rowInGroup >= _rowsInGroup)
        {
            if (_nextGroup == _groupCount)
            {
                CheckAllRowsWereRead();
                return false;
            }

            OpenNextGroup();
        }

        return true;
    }

    public override void Dispose()
    {
        CloseGroup();
        _parquet.Dispose();
        _source.Dispose();
        base.Dispose();
    }

    private ParquetFileReader OpenParquet()
    {
        using var properties = ReaderProperties.GetDefaultReaderProperties();
        properties.EnablePageChecksumVerification();

        // Otherwise a row group's whole column is read at once.
        properties.EnableBufferedStream();
        return new ParquetFileReader(_source, properties);
    }

    private ParquetField[] PlainFields()
    {
        var schema = _parquet.FileMetaData.Schema;
        var notes = new WriterNotes(_parquet.FileMetaData.KeyValueMetadata);
        var fields = new List<ParquetField>();
        for (var index = 0; index < schema.NumColumns; index++)
        {
            var column = schema.Column(index);
            if (IsPlain(column))
                fields.Add(new ParquetField(index, column, notes));
        }

        return [.. fields];
    }

    // Lists, maps and structures have no place in a table of cells.
    private static bool IsPlain(ColumnDescriptor column)
    {
        using var path = column.Path;
        return column.MaxRepetitionLevel == 0 && path.ToDotVector().Length == 1;
    }

    private void CheckWidth()
    {
        if (_fields.Length == 0)
            throw NoPlainColumns();
        if (_fields.Length > Limits.Columns)
            throw TooManyColumns();
    }

    private void CheckAllRowsWereRead()
    {
        // Line is now one past the last row.
        var rowsRead = Line - 1 - HeaderLine;
        if (rowsRead != _totalRows)
            throw Damaged("Its row groups do not add up to its row count.");
    }

    private void OpenNextGroup()
    {
        CloseGroup();
        var group = Guarded(() => _parquet.RowGroup(_nextGroup));
        _group = group;
        _nextGroup++;

        var rows = Guarded(() => group.MetaData.NumRows);
        if (rows is < 0 or > Limits.RowGroupRows)
            throw GroupTooLong(rows);

        _rowsInGroup = (int)rows;
        _rowInGroup = 0;
    }

    private void CloseGroup()
    {
        foreach (var column in _columns)
            column?.Dispose();

        Array.Clear(_columns);
        _group?.Dispose();
        _group = null;
    }

    private SheetCell CellAt(int field)
    {
        if (field >= FieldCount)
            return SheetCell.Empty;
        if (_group is null)
            return SheetCell.OfText(_fields[field].Name);
        return _cells[field] ??= ReadCell(field, _group);
    }

    // Not through Guarded, which would allocate a closure for every cell.
    private SheetCell ReadCell(int field, RowGroupReader group)
    {
        try
        {
            var column = _columns[field] ??= OpenColumn(_fields[field], group);
            return column.At(_rowInGroup);
        }
        catch (Exception error) when (error is not LapseException)
        {
            throw Explain(error);
        }
    }

    private ParquetColumn OpenColumn(ParquetField field, RowGroupReader group)
    {
        using var stored = group.MetaData.GetColumnChunkMetaData(field.Index);
        if (stored.NumValues != _rowsInGroup)
            throw Damaged("A column's length differs from its row group's.");
        if (stored.TotalUncompressedSize > Limits.HeldBytes)
            throw ColumnTooLarge(field);
        if (stored.Compression == Compression.Lzo)
            throw PackedWithLzo();

        return field.Open(group.Column(field.Index), Zone);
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
            throw Explain(error);
        }
    }

    private LapseException Explain(Exception error)
    {
        if (error.GetBaseException() is DllNotFoundException or BadImageFormatException)
            return NoLibrary(error.GetBaseException().Message);

        var isEncrypted = error.Message.Contains("crypt", StringComparison.OrdinalIgnoreCase);
        return isEncrypted ? Encrypted(error.Message) : Damaged(error.Message);
    }

    private LapseException NoPlainColumns() =>
        LapseException.Refused(
            $"{_name} has no columns other than lists, maps or structures. "
                + "Export it with a plain column for each value."
        );

    private LapseException TooManyColumns() =>
        LapseException.Refused(
            $"{_name} has {_fields.Length:N0} columns and the limit is {Limits.Columns:N0}. "
                + "Export fewer columns."
        );

    private LapseException GroupTooLong(long rows) =>
        LapseException.Refused(
            $"{_name} has a row group of {rows:N0} rows and the limit is "
                + $"{Limits.RowGroupRows:N0}. Write it with smaller row groups."
        );

    private LapseException ColumnTooLarge(ParquetField field) =>
        LapseException.Refused(
            $"{_name}: column '{field.Name}' unpacks to more than the limit of 1 GB in one row "
                + "group. Write it with smaller row groups."
        );

    private LapseException PackedWithLzo() =>
        LapseException.Refused(
            $"{_name} is compressed with LZO, which cannot be read. "
                + "Write it with Snappy, Zstandard, gzip, Brotli or LZ4."
        );

    private LapseException Encrypted(string cause) =>
        LapseException.Refused($"{_name} is encrypted. Export it without encryption.", cause);

    private LapseException NoLibrary(string cause) =>
        LapseException.Refused(
            $"{_name} is Parquet, and the library that reads it cannot be loaded on this system "
                + $"({RuntimeInformation.RuntimeIdentifier}). Export it as CSV, or use the "
                + "container.",
            cause
        );

    private LapseException Damaged(string cause) =>
        LapseException.Refused(
            $"{_name} cannot be read as Parquet: it is damaged or incomplete. "
                + "Copy or export it again.",
            cause
        );
}
