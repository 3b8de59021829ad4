using LapsePipeline.Intake.Formats;
using LapsePipeline.Intake.Numbers;
using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Rates;

/// <summary>
/// A file of numbers that is small enough to hold. Unlike an extract, one bad row refuses it.
/// </summary>
internal sealed class NumberTable
{
    public const int NoColumn = -1;

    private const int MaxRows = 1_000_000;

    private readonly TableFile _file;
    private readonly NumberReader _numbers;

    private NumberTable(TableFile file, string? decimalSeparator)
    {
        _file = file;
        _numbers = new NumberReader(
            file,
            decimalSeparator,
            otherColumns: [],
            CancellationToken.None
        );
    }

    public string[] Header => _file.Header;

    /// <param name="score">How much a row looks like the header.</param>
    public static NumberTable Open(string path, InputSettings input, Func<string[], int> score)
    {
        // Input.Sheet names a sheet of the extracts, not of this file.
        var anySheet = input with { Sheet = null };
        return new NumberTable(TableFile.Find(path, anySheet, score), input.DecimalSeparator);
    }

    /// <summary>The position of the column with one of these names, or NoColumn.</summary>
    public int Find(string[][] names)
    {
        var found = ColumnNames.Matches(Header, names);
        if (found.Count <= 1)
            return found.FirstOrDefault(NoColumn);

        var rivals = string.Join(" and ", found.Select(column => $"'{Header[column]}'"));
        throw HeaderRefusal($"the columns {rivals} could mean the same. Keep one.");
    }

    public int Require(string[][] names, string what)
    {
        var column = Find(names);
        if (column != NoColumn)
            return column;

        var suggestion = names[^1][0];
        throw LapseException.Refused(
            $"{_file.Name} has no column for {what}. Name one of them '{suggestion}'.",
            $"Columns found: {ColumnNames.Listed(Header)}"
        );
    }

    /// <summary>Every row but blanks and totals. There is at least one.</summary>
    /// <param name="read">Takes what it needs from a row, with <see cref="Number"/>.</param>
    /// <param name="hasHeader">If not, what was taken for the header is the first row.</param>
    public List<T> ReadRows<T>(Func<TableReader, T> read, bool hasHeader = true)
    {
        var rows = new List<T>();
        using var row = _file.Open();
        if (!hasHeader)
            AddRow();
        while (row.Read())
            AddRow();

        if (rows.Count == 0)
            throw HeaderRefusal("there are no rows below the header.");

        return rows;

        void AddRow()
        {
            if (row.IsBlank() || row[0].StartsWith("total", StringComparison.OrdinalIgnoreCase))
                return;

            RefuseIfBeyondTable(row, rowsBefore: rows.Count);
            rows.Add(read(row));
        }
    }

    /// <summary>A column that the file lacks reads as 0.</summary>
    public double Number(TableReader row, int column)
    {
        if (column == NoColumn)
            return 0;

        return _numbers.Value(row, column)
            ?? throw Refusal(row.Line, $"'{row[column]}' in column {column + 1} is not a number.");
    }

    public LapseException Refusal(long line, string problem) =>
        LapseException.Refused($"{_file.Name} line {line}: {problem}");

    public LapseException HeaderRefusal(string problem) => Refusal(_file.HeaderLine, problem);

    private void RefuseIfBeyondTable(TableReader row, int rowsBefore)
    {
        if (rowsBefore == MaxRows)
        {
            throw Refusal(
                row.Line,
                $"the limit for such a table is {MaxRows:N0} rows. Group the data first."
            );
        }

        var pastHeader = row.Fields().Skip(Header.Length);
        if (pastHeader.Any(text => text.Length > 0))
        {
            throw Refusal(
                row.Line,
                "the row has more fields than the header. "
                    + "If the numbers have decimal commas, part the fields with semicolons."
            );
        }
    }
}
