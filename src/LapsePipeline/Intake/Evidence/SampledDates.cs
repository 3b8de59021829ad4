using LapsePipeline.Intake.Dates;
using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Evidence;

/// <summary>Which columns of a sample hold dates, and in which order their parts come.</summary>
internal sealed class SampledDates
{
    private const double LeastReadableShare = 0.9;
    private const int CellsToGlanceAt = 200;
    private const int YearsAhead = 5;

    // One date in a twentieth of a column's rows, and still to come, stands for "none".
    private const double PlaceholderShare = 0.05;

    // 1970-01-01, and a day in 2100.
    private const int FirstLikelySerial = 25_569;
    private const int LastLikelySerial = 73_100;

    private const int DaysInYear = 366;

    private readonly string[][] _cells;
    private readonly MissingValues _missing;
    private readonly DateFormat? _format;
    private readonly int? _origin;
    private readonly int _today;
    private readonly Dictionary<int, int[]> _daysByField = [];

    public SampledDates(
        string[] headers,
        string[][] cells,
        MissingValues missing,
        InputSettings input,
        int today
    )
    {
        _cells = cells;
        _missing = missing;
        _format = input.DateFormat is { } format ? DateFormat.Parse(format) : null;
        _origin = input.DayNumbersFrom;
        _today = today;

        var fields = Enumerable.Range(0, headers.Length).ToList();
        var written = fields.FindAll(field => Holds(field, IsWrittenDate));
        ChooseOrder([.. written.SelectMany(field => cells[field]).Select(Split)]);

        // A day number could be a salary, so it needs a name that says so, or no rival.
        var named = fields
            .Except(written)
            .Where(field => HeaderHint.Date.IsIn(headers[field]))
            .ToList();
        var serials = fields
            .Where(field =>
                named.Contains(field)
                    ? Holds(field, cell => IsDayNumber(cell, LastLikelySerial))
                    : written.Count == 0
                        && _origin is null
                        && Holds(field, cell => IsDayNumber(cell, today + DaysInYear))
            )
            .ToList();
        if (_origin is null && written.Count == 0 && !serials.Intersect(named).Any())
            PossibleOrigins = OriginsOf(named);

        foreach (var field in written.Union(serials))
            _daysByField[field] = WithoutPlaceholder(Array.ConvertAll(cells[field], DayOf));
    }

    public DateOrder Order { get; private set; }

    /// <summary>Empty unless columns named as dates hold numbers too small to be Excel's.</summary>
    public int[] PossibleOrigins { get; } = [];

    /// <summary>Whether day and month could be either way round, and no date says which.</summary>
    public bool IsOrderOpen { get; private set; }

    /// <summary>
    /// Whether it was taken from the dates' spread, since each alone allows both.
    /// </summary>
    public bool IsOrderInferred { get; private set; }

    /// <summary>Null unless the column holds dates.</summary>
    public int[]? In(int field) => _daysByField.GetValueOrDefault(field);

    private static DateText Split(string cell) => DateText.Split(cell);

    private bool IsDayNumber(string cell, int last)
    {
        if (_origin is { } origin)
            return DateReader.FromDayNumber(cell, origin) >= 0;
        return Split(cell) is { Shape: DateShape.Serial, First: >= FirstLikelySerial } serial
            && serial.First <= last;
    }

    // Numbers of five digits are no years or months. None may lie far in the future.
    private int[] OriginsOf(List<int> fields)
    {
        var latest = fields
            .Where(field =>
                Holds(field, cell => DateReader.FromDayNumber(cell, DayNumbers.Origins[^1]) >= 0)
            )
            .Select(field =>
                _cells[field]
                    .Select(Split)
                    .Where(text => text.Shape == DateShape.Serial)
                    .Select(text => text.First)
                    .Quantile(0.9)
            )
            .DefaultIfEmpty()
            .Max();
        bool IsPossible(int origin) =>
            DayNumbers.DayOf(latest, origin) is var day
            && day <= _today + DaysInYear
            && Foundations.Days.Year(day) >= DayNumbers.FirstLikelyYear;

        return latest > 0 ? Array.FindAll(DayNumbers.Origins, IsPossible) : [];
    }

    private bool IsNone(string cell) =>
        _missing.ContainsOrIsNone(cell) || Split(cell).Shape == DateShape.Zero;

    private bool Holds(int field, Func<string, bool> isDate)
    {
        var values = _cells[field].Where(cell => !IsNone(cell));
        return values.Take(CellsToGlanceAt).Share(isDate) > 1 - LeastReadableShare
            && values.Share(isDate) >= LeastReadableShare;
    }

    private bool IsWrittenDate(string cell)
    {
        if (_format?.Exact is { } pattern && DateOnly.TryParseExact(cell, pattern, out _))
            return true;

        var parts = Split(cell);
        return parts.Shape switch
        {
            DateShape.Settled or DateShape.MonthAlone => Reads(parts, DateOrder.YearFirst),
            DateShape.Unordered => Enum.GetValues<DateOrder>().Any(order => Reads(parts, order)),
            _ => false,
        };
    }

    private bool Reads(DateText parts, DateOrder order) =>
        Resolve(parts, order) != DateReader.Unreadable;

    private int Resolve(DateText parts, DateOrder order) =>
        DateReader.Resolve(parts, order, Foundations.Days.Year(_today) + YearsAhead);

    private void ChooseOrder(List<DateText> dates)
    {
        var unordered = dates.FindAll(date =>
            date.Shape == DateShape.Unordered && !PlaceholderDates.ContainsInAnyOrder(date)
        );

        int Failures(DateOrder order) => unordered.Count(date => !Reads(date, order));

        Order = _format?.Order ?? Enum.GetValues<DateOrder>().MinBy(Failures);
        var isEitherWay = Failures(DateOrder.DayFirst) == 0 && Failures(DateOrder.MonthFirst) == 0;
        var doesOrderMatter = unordered.Exists(date => date.First != date.Second);
        if (_format is not null || !isEitherWay || !doesOrderMatter)
            return;

        // 01/03/2020, 01/04/2020, 01/11/2021: the first of many months, and not early Januaries.
        const int manyMonths = 6;
        var firsts = unordered.DistinctBy(date => date.First).Count();
        var seconds = unordered.DistinctBy(date => date.Second).Count();
        IsOrderInferred = Math.Min(firsts, seconds) == 1 && Math.Max(firsts, seconds) >= manyMonths;
        IsOrderOpen = !IsOrderInferred;
        Order = seconds == 1 ? DateOrder.MonthFirst : DateOrder.DayFirst;
    }

    private int DayOf(string cell)
    {
        if (_origin is { } origin && DateReader.FromDayNumber(cell, origin) is { } counted)
            return counted;

        if (_format?.Exact is { } pattern && DateOnly.TryParseExact(cell, pattern, out var date))
            return DateReader.Checked(date.Year, date.Month, date.Day);

        var parts = Split(cell);
        return parts.Shape switch
        {
            DateShape.Settled or DateShape.MonthAlone => Resolve(parts, DateOrder.YearFirst),
            DateShape.Unordered when !PlaceholderDates.ContainsInAnyOrder(parts) => Resolve(
                parts,
                Order
            ),
            DateShape.Serial when parts.First <= LastLikelySerial => DayNumbers.DayOf(
                parts.First,
                DayNumbers.Excel
            ),
            _ => DateReader.None,
        };
    }

    private int[] WithoutPlaceholder(int[] days)
    {
        // With two-digit years, 9999-12-31 and 1900-01-01 look like these.
        int[] lookalikes = [Foundations.Days.Of(1999, 12, 31), Foundations.Days.Of(2000, 1, 1)];
        const double lookalikeShare = 0.2;

        var counts = days.Where(day => day >= 0).CountBy(day => day).ToList();

        bool IsPlaceholder(int day, int rows) =>
            lookalikes.Contains(day)
                ? rows >= lookalikeShare * days.Length && counts.Count > 1
                : day > _today + DaysInYear && rows >= PlaceholderShare * days.Length;

        var placeholders = counts
            .Where(count => IsPlaceholder(count.Key, count.Value))
            .Select(count => count.Key)
            .ToHashSet();
        return Array.ConvertAll(days, day => placeholders.Contains(day) ? DateReader.None : day);
    }
}
