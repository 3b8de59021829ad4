using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Formats;

namespace LapsePipeline.Intake.Dates;

/// <summary>
/// One pass over a file's date columns, to learn whether the day or the month comes first and
/// which forms each column uses.
/// </summary>
internal sealed class DateSurvey
{
    public const string ExcelSerials = "excel_serials";

    private readonly string _fileName;
    private readonly ExtractLayout _layout;
    private readonly int _thisYear;
    private readonly Dictionary<int, DateColumn> _columns;
    private readonly DateOrderEvidence _order;
    private readonly List<Warning> _warnings = [];
    private bool _hasWarnedOfPlaceholder;

    private DateSurvey(string fileName, ExtractLayout layout, int today)
    {
        _fileName = fileName;
        _layout = layout;
        _thisYear = Days.Year(today);
        _columns = layout.DateFields.ToDictionary(field => field, _ => new DateColumn());
        _order = new DateOrderEvidence(fileName, today);
    }

    public static DateSurvey Take(
        TableFile file,
        ExtractLayout layout,
        int today,
        CancellationToken cancellation
    )
    {
        var survey = new DateSurvey(file.Name, layout, today);
        using var row = file.Open();
        while (row.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            survey.ObserveRow(row);
        }

        return survey;
    }

    /// <summary>What the answers given so far have assumed.</summary>
    public IEnumerable<Warning> Warnings()
    {
        foreach (var warning in _warnings)
            yield return warning;

        if (_columns.Values.Any(column => column.HasSerials))
        {
            yield return new Warning(
                ExcelSerials,
                $"{_fileName} has dates as day numbers, read as Excel's (45292 is 2024-01-01). "
                    + "Other programs, SAS among them, count from another "
                    + "day: see Input.DayNumbersFrom."
            );
        }
    }

    /// <inheritdoc cref="DateColumn.IsUsual"/>
    public bool IsUsual(int field, DateShape shape) => _columns[field].IsUsual(shape);

    /// <inheritdoc cref="DateColumn.IsPlaceholder"/>
    public bool IsPlaceholder(int field, int day)
    {
        var column = _columns[field];
        if (!column.IsPlaceholder(day))
            return false;

        if (!_hasWarnedOfPlaceholder)
            WarnOfPlaceholder(day, column.Lookalikes(day));

        return true;
    }

    /// <summary>The order of the file's unordered dates. Refuses a file that hides it.</summary>
    public DateOrder Order()
    {
        var decision = _order.Decide();
        if (decision.Warning is { } warning)
            _warnings.Add(warning);

        return decision.Order;
    }

    private void ObserveRow(TableReader row)
    {
        var inception = DateText.Unreadable;
        var lapse = DateText.Unreadable;
        foreach (var (field, column) in _columns)
        {
            var parts = ObserveCell(row, field, column);
            if (field == _layout.Inception)
                inception = parts;
            if (field == _layout.Lapse)
                lapse = parts;
        }

        _order.AddPolicy(inception, lapse);
    }

    // Returns the cell's parts, or Unreadable for what may be a placeholder. A placeholder is often
    // typed in by another hand than the real dates, so it is no evidence of their order.
    private DateText ObserveCell(TableReader row, int field, DateColumn column)
    {
        var parts = DateText.Split(row[field]);
        var isSettled = parts.Shape == DateShape.Settled;
        if (isSettled && MeansNone(parts, DateOrder.YearFirst))
            return DateText.Unreadable;

        column.Add(parts.Shape);
        if (isSettled && row.IsTyped(field))
            _order.AddDateCell(dayOfMonth: parts.Third);

        if (PlaceholderDates.LookalikeOf(parts) is { } lookalike)
        {
            column.AddLookalike(lookalike);
            return DateText.Unreadable;
        }

        if (parts.Shape != DateShape.Unordered)
            return parts;

        if (MeansNone(parts, DateOrder.DayFirst) || MeansNone(parts, DateOrder.MonthFirst))
            return DateText.Unreadable;

        _order.AddUnordered(parts, row.Line, isDashed: row[field].Contains('-'));
        return parts;
    }

    private bool MeansNone(DateText parts, DateOrder order) =>
        DateReader.Resolve(parts, order, _thisYear) == DateReader.None;

    private void WarnOfPlaceholder(int day, long count)
    {
        var message =
            $"{_fileName}: {count:N0} exit dates are {Days.Iso(day)} with a two-digit year, "
            + "and were read as \"no exit\". If they are real, export four-digit years.";
        _warnings.Add(new Warning("placeholder_date", message));
        _hasWarnedOfPlaceholder = true;
    }
}

/// <summary>How often each shape of date occurs in one column of a file.</summary>
internal sealed class DateColumn
{
    private const int FewestPlaceholders = 3;

    private readonly long[] _shapes = new long[Enum.GetValues<DateShape>().Length];
    private readonly Dictionary<int, long> _lookalikes = [];
    private long _dates;

    public bool HasSerials => Count(DateShape.Serial) > 0 && IsUsual(DateShape.Serial);

    public void Add(DateShape shape)
    {
        _shapes[(int)shape]++;
        if (shape is not (DateShape.Unreadable or DateShape.Zero))
            _dates++;
    }

    /// <param name="day">From <see cref="PlaceholderDates.LookalikeOf"/>.</param>
    public void AddLookalike(int day) => _lookalikes[day] = Lookalikes(day) + 1;

    public long Lookalikes(int day) => _lookalikes.GetValueOrDefault(day);

    /// <summary>Whether at least half of the column's dates have this shape.</summary>
    public bool IsUsual(DateShape shape) => 2 * Count(shape) >= _dates;

    /// <summary>
    /// With a two-digit year, 9999-12-31 and 1900-01-01 look like real days. In a column where one
    /// is a fifth of all dates, it is not.
    /// </summary>
    public bool IsPlaceholder(int day)
    {
        var count = Lookalikes(day);
        return count >= FewestPlaceholders && 5 * count >= _dates + Count(DateShape.Zero);
    }

    private long Count(DateShape shape) => _shapes[(int)shape];
}
