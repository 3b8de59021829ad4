using System.IO.Hashing;
using System.Runtime.InteropServices;
using LapsePipeline.Intake.Formats;
using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Evidence;

/// <summary>Some rows of a file, by column, for working out what each column is.</summary>
internal sealed class ColumnSample
{
    private const int RowsToDraftFrom = 30_000;

    private readonly List<string[]> _rows;
    private readonly InputSettings _input;

    /// <param name="rowsInFile">Those that the sample was drawn from.</param>
    public ColumnSample(
        string[] headers,
        List<string[]> rows,
        long rowsInFile,
        InputSettings input,
        int today
    )
    {
        _rows = rows;
        _input = input;
        Headers = headers;
        RowsInFile = rowsInFile;
        Today = today;

        var missing = new MissingValues(input.MissingValues);
        string[] CellsOf(int field) => [.. rows.Select(row => row.ElementAtOrDefault(field) ?? "")];

        var cells = Enumerable.Range(0, headers.Length).Select(CellsOf).ToArray();
        Dates = new SampledDates(headers, cells, missing, input, today);
        Columns =
        [
            .. headers.Select(
                (header, field) =>
                    new SampledColumn(field, header, cells[field], missing, Dates.In(field))
            ),
        ];
    }

    public string[] Headers { get; }

    /// <summary>One for each field.</summary>
    public SampledColumn[] Columns { get; }

    public SampledDates Dates { get; }

    public int Rows => _rows.Count;

    public long RowsInFile { get; }

    public bool IsWholeFile => Rows == RowsInFile;

    public int Today { get; }

    /// <summary>Those that a setting can name, and that the user has not ruled out.</summary>
    public IEnumerable<SampledColumn> Usable =>
        Columns.Where(column => column.Header.Length > 0 && !_input.Ignores(column.Header));

    public IEnumerable<int> AllRows => Enumerable.Range(0, Rows);

    /// <summary>Reads the whole file.</summary>
    public static ColumnSample Of(
        TableFile file,
        InputSettings input,
        int today,
        CancellationToken cancellation
    )
    {
        var sample = new RowSample(RowsToDraftFrom, file.Header.Length);
        ReadAll(file, row => sample.Offer(row), cancellation);
        return new ColumnSample(file.Header, sample.Rows, sample.Seen, input, today);
    }

    /// <summary>About as many rows again, but every row of each id that is taken.</summary>
    public ColumnSample WithWholeIds(TableFile file, int idField, CancellationToken cancellation)
    {
        if (IsWholeFile)
            return this;

        var oneIn = (ulong)(RowsInFile / Rows + 1);
        var rows = new List<string[]>();

        void TakeIfDrawn(TableReader row)
        {
            if (XxHash3.HashToUInt64(MemoryMarshal.AsBytes(row[idField])) % oneIn == 0)
                rows.Add(row.Fields());
        }

        ReadAll(file, TakeIfDrawn, cancellation);
        return new ColumnSample(Headers, rows, RowsInFile, _input, Today);
    }

    /// <summary>The same rows, read under other settings.</summary>
    public ColumnSample Under(InputSettings input) =>
        input.DateFormat == _input.DateFormat && input.DayNumbersFrom == _input.DayNumbersFrom
            ? this
            : new(Headers, _rows, RowsInFile, input, Today);

    public string[] Row(int row) => _rows[row];

    public ColumnSample Only(IEnumerable<int> rows) =>
        new(Headers, [.. rows.Select(row => _rows[row])], RowsInFile, _input, Today);

    /// <summary>Null if the name is empty, or no column has it.</summary>
    public SampledColumn? Named(string? header)
    {
        if (string.IsNullOrEmpty(header))
            return null;

        var key = ColumnNames.Key(header);
        return Array.Find(Columns, column => column.Header == header)
            ?? Array.Find(Columns, column => ColumnNames.Key(column.Header) == key);
    }

    /// <summary>The one column with the best of some usual names, if there is just one.</summary>
    public SampledColumn? WithUsualName(string[][] ranks) =>
        ColumnNames.Matches(Headers, ranks) is [var field] ? Columns[field] : null;

    private static void ReadAll(
        TableFile file,
        Action<TableReader> take,
        CancellationToken cancellation
    )
    {
        using var row = file.Open();
        while (row.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            if (!row.IsBlank())
                take(row);
        }
    }
}
