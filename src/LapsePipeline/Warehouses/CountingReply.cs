using LapsePipeline.Intake.Dates;
using LapsePipeline.Intake.Numbers;
using LapsePipeline.Intake.Rejects;

namespace LapsePipeline.Warehouses;

/// <summary>Turns the rows that answer a <see cref="CountingQuery"/> into cells.</summary>
/// <param name="columns">The names of what the query selected, in order.</param>
internal sealed class CountingReply(Warehouse warehouse, CellColumn[] columns)
{
    private readonly Dictionary<CellColumn, int> _positions = Positions(columns);
    private readonly int[] _levelPositions = LevelPositions(columns);

    // The row being read.
    private string?[] _row = [];

    /// <summary>The number yyyymmdd as <see cref="DateReader"/> would give that date.</summary>
    public static int DayOf(long digits) =>
        digits == 0
            ? DateReader.None
            : DateReader.Checked(
                (int)(digits / 10_000),
                (int)(digits / 100 % 100),
                (int)(digits % 100)
            );

    public CountedCell Read(string?[] row)
    {
        if (row.Length != columns.Length)
            throw warehouse.Failure("the reply was cut short");

        _row = row;
        var rows = Whole(CellColumn.Rows);
        return new CountedCell
        {
            Rows = Whole(CellColumn.TableRows),
            Policies = Whole(CellColumn.Policies),
            WithoutAmount = Whole(CellColumn.PoliciesWithoutAmount),
            Amount = Number(CellColumn.Amount),
            Squares = Number(CellColumn.SquaredAmounts),
            Mean = MeanDates(rows),
            Latest = LatestDates(),
            EntryDate = Has(CellColumn.EntryDate)
                ? DayOf(Whole(CellColumn.EntryDate))
                : DateReader.None,
            AsAtDates = Text(CellColumn.AsAtDates),
            Status = Text(CellColumn.Status),
            Reason = Text(CellColumn.Reason),
            Problem = Problem(),
            Values = LevelValues(),
        };
    }

    private CellDates MeanDates(long rows)
    {
        return new CellDates(
            Inception: Date(CellColumn.InceptionMonth, Mean(CellColumn.SumOfInceptionDays)),
            Lapse: Date(CellColumn.LapseMonth, Mean(CellColumn.SumOfLapseDays)),
            OtherExit: Date(CellColumn.OtherExitMonth, Mean(CellColumn.SumOfOtherExitDays))
        );

        // Rounded half up in whole numbers, so days that all differ by one or more still do.
        long Mean(CellColumn sum) => (2 * Whole(sum) + rows) / (2 * rows);
    }

    private CellDates LatestDates() =>
        new(
            Inception: Date(CellColumn.InceptionMonth, Whole(CellColumn.LatestInceptionDay)),
            Lapse: Date(CellColumn.LapseMonth, Whole(CellColumn.LatestLapseDay)),
            OtherExit: Date(CellColumn.OtherExitMonth, Whole(CellColumn.LatestOtherExitDay))
        );

    private int Date(CellColumn monthKey, long day) =>
        Has(monthKey) ? DayOf(100 * Whole(monthKey) + day) : DateReader.None;

    private RejectReason? Problem() =>
        Has(CellColumn.Problem) ? ProblemKey.Decode((int)Whole(CellColumn.Problem)) : null;

    private string[] LevelValues()
    {
        var values = new string[_levelPositions.Length];
        for (var i = 0; i < values.Length; i++)
            values[i] = _row[_levelPositions[i]] ?? "";

        return values;
    }

    /// <summary>Empty if the query had no such key.</summary>
    private string Text(CellColumn column) => Has(column) ? Field(column) ?? "" : "";

    private long Whole(CellColumn column) => (long)Number(column);

    private double Number(CellColumn column) =>
        NumberReader.Parse(Field(column))
        ?? throw warehouse.Failure("the reply holds something other than counts");

    private bool Has(CellColumn column) => _positions.ContainsKey(column);

    private string? Field(CellColumn column) => _row[_positions[column]];

    private static Dictionary<CellColumn, int> Positions(CellColumn[] columns) =>
        columns
            .Index()
            .Where(column => column.Item != CellColumn.Level)
            .ToDictionary(column => column.Item, column => column.Index);

    private static int[] LevelPositions(CellColumn[] columns) =>
        [.. Enumerable.Range(0, columns.Length).Where(i => columns[i] == CellColumn.Level)];
}
