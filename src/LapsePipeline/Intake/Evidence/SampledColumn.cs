using LapsePipeline.Intake.Numbers;

namespace LapsePipeline.Intake.Evidence;

/// <summary>
/// One column of a <see cref="ColumnSample"/>. Its arrays have an entry for each row.
/// </summary>
/// <param name="days">Null unless it is a column of dates.</param>
internal sealed class SampledColumn(
    int position,
    string header,
    string[] cells,
    MissingValues missing,
    int[]? days
)
{
    /// <summary>
    /// A column with a value in this share of its rows is taken to have one in all.
    /// </summary>
    public const double NearlyAll = 0.97;

    public const int MostCategories = 40;

    public int Field => position;

    public string Header => header;

    /// <summary>As messages have it.</summary>
    public string Quoted => $"'{header}'";

    public string[] Cells => cells;

    public bool IsDates => days is not null;

    /// <summary>Negative where there is none.</summary>
    public int[] Days => days ?? [];

    /// <summary>
    /// NaN where there is none. Empty unless nearly all of its values are numbers.
    /// </summary>
    public double[] Numbers => field ??= ReadNumbers();

    public bool IsNumbers => Numbers.Length > 0;

    public bool IsWholeNumbers =>
        IsNumbers
        && Array.TrueForAll(Numbers, number =>
            !double.IsFinite(number) || double.IsInteger(number)
        );

    /// <summary>The rows that have a value.</summary>
    public int[] Filled => field ??= [.. Enumerable.Range(0, cells.Length).Where(Has)];

    public double FilledShare => (double)Filled.Length / Math.Max(1, cells.Length);

    public bool IsFull => FilledShare >= NearlyAll;

    /// <summary>The rows of each value, ignoring case. A blank is a value too.</summary>
    public ILookup<string, int> Values =>
        field ??= Enumerable
            .Range(0, cells.Length)
            .ToLookup(row => cells[row], StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether it has a few values, as a flag, a status or a reason does.</summary>
    public bool IsCategory => !IsDates && Values.Count is >= 2 and <= MostCategories;

    public bool Has(int row) => days is null ? !missing.Contains(cells[row]) : days[row] >= 0;

    /// <summary>The same column, read as these dates.</summary>
    public SampledColumn WithDays(int[] dates) =>
        IsDates ? this : new(position, header, cells, missing, dates);

    public bool Suggests(HeaderHint hint) => hint.IsIn(header);

    private double[] ReadNumbers()
    {
        if (IsDates || Filled.Length == 0)
            return [];

        // Only their size matters here, so either decimal mark will do.
        var numbers = Array.ConvertAll(cells, cell =>
            NumberReader.Parse(cell.Replace(',', '.')) ?? double.NaN
        );
        return Filled.Share(row => double.IsFinite(numbers[row])) >= NearlyAll ? numbers : [];
    }
}
