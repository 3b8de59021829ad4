using LapsePipeline.Intake.Formats;

namespace LapsePipeline.Intake;

/// <summary>One pass over a file's date columns, to learn whether the day or the month comes first and which forms each column uses.</summary>
internal sealed class DateSurvey
{
    private readonly string _name;
    private readonly Dictionary<int, long[]> _shapes;
    private readonly Dictionary<(int Field, int Day), long> _lookalikes = [];
    private readonly List<Warning> _warnings = [];

    // For each order, the rows that it would make implausible.
    private readonly long[] _implausible = new long[3];
    private (long Count, long Line) _dayFirstOnly, _monthFirstOnly;
    private long _unordered, _differing, _firstLine, _shortYears, _couldBeYearFirst, _dashed, _typed, _typedLate;

    public DateSurvey(TableFile file, ExtractLayout layout, int today, CancellationToken cancellation)
    {
        _name = file.Name;
        var fields = layout.DateFields;
        _shapes = fields.ToDictionary(field => field, _ => new long[Enum.GetValues<DateShape>().Length]);
        using var row = file.Open();
        while (row.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            DateText inception = default, lapse = default;
            foreach (var field in fields)
            {
                var parts = Observe(row, field, Days.Year(today));
                if (field == layout.Inception) inception = parts;
                if (field == layout.Lapse) lapse = parts;
            }

            if (inception is not { Shape: DateShape.Unordered, HasShortYear: true }) continue;
            for (var order = DateOrder.DayFirst; order <= DateOrder.YearFirst; order++)
            {
                var start = DateReader.Resolve(inception, order, Days.Year(today) + 20);
                if (start < 0 || start > today + 366 || (lapse.Shape == DateShape.Unordered && DateReader.Resolve(lapse, order, Days.Year(today) + 20) < start)) _implausible[(int)order]++;
            }
        }
    }

    public IEnumerable<Warning> Warnings => _warnings.Concat(_shapes.Keys.Any(column => _shapes[column][(int)DateShape.Serial] > 0 && IsUsual(column, DateShape.Serial))
        ? [new Warning("excel_serials", $"{_name} has dates as day numbers, read as Excel's (45292 is 2024-01-01). Other programs, SAS among them, count from another day.")]
        : []);

    /// <summary>Whether at least half of the column's dates have this shape.</summary>
    public bool IsUsual(int field, DateShape shape) => 2 * _shapes[field][(int)shape] >= _shapes[field].Skip((int)DateShape.Settled).Sum();

    /// <summary>With a two-digit year, 9999-12-31 and 1900-01-01 look like real days. In a column where one is a fifth of all dates, it is not.</summary>
    public bool IsPlaceholder(int field, int day)
    {
        var count = _lookalikes.GetValueOrDefault((field, day));
        if (count < 3 || 5 * count < _shapes[field].Sum() - _shapes[field][(int)DateShape.Unreadable]) return false;
        if (!_warnings.Exists(warning => warning.Code == "placeholder_date"))
            _warnings.Add(new Warning("placeholder_date", $"{_name}: {count:N0} exit dates are {Days.Iso(day)} with a two-digit year, and were read as \"no exit\". If they are real, export four-digit years."));
        return true;
    }

    public DateOrder Order()
    {
        if (_shortYears == _unordered && _couldBeYearFirst > 0)
        {
            var (yearFirst, yearLast) = (_implausible[(int)DateOrder.YearFirst], Math.Min(_implausible[0], _implausible[1]));
            if (yearFirst * 10 < yearLast && yearLast > 2) return DateOrder.YearFirst;
            if (yearFirst < yearLast || (yearFirst == yearLast && _dashed > 0)) throw Unsettled("with two-digit years, the year could come first or last", "\"dd-MM-yy\" or \"yy-MM-dd\"");
        }

        const string Either = "\"dd/MM/yyyy\" or \"MM/dd/yyyy\"";
        var (most, fewest) = (Math.Max(_dayFirstOnly.Count, _monthFirstOnly.Count), Math.Min(_dayFirstOnly.Count, _monthFirstOnly.Count));
        var clash = $"line {_dayFirstOnly.Line} can only be day first and line {_monthFirstOnly.Line} only month first";
        if (most == 0 && _differing > 0) throw Unsettled("no date has a day past the 12th, so the file cannot show whether the day or the month comes first", Either);
        if (fewest * 100 > most) throw Unsettled($"the dates are in mixed orders: {clash}", Either);
        if (_typed >= 10 && _typedLate == 0 && most == _unordered)
            throw LapseException.Refused($"{_name}: dates up to the 12th of a month are date cells and later ones are text, so a spreadsheet has swapped days and months. Export it again, or state Input.DateFormat if the cells are right.");
        if (fewest > 0) _warnings.Add(new Warning("mixed_date_orders", $"{_name}: {clash}. The {fewest:N0} in the rarer order were set aside; others from the same source may be misread."));
        return _monthFirstOnly.Count > _dayFirstOnly.Count ? DateOrder.MonthFirst : DateOrder.DayFirst;
    }

    private DateText Observe(TableReader row, int field, int thisYear)
    {
        var parts = DateText.Split(row[field]);
        if (parts is { Shape: DateShape.Settled } && DateReader.Resolve(parts, DateOrder.YearFirst, thisYear) == DateReader.None) return default;
        _shapes[field][(int)parts.Shape]++;
        if (parts.Shape == DateShape.Settled && row.IsTyped(field)) (_typed, _typedLate) = (_typed + 1, _typedLate + (parts.Third > 12 ? 1 : 0));
        if (DateReader.LookalikeOf(parts) is { } lookalike)
        {
            _lookalikes[(field, lookalike)] = _lookalikes.GetValueOrDefault((field, lookalike)) + 1;
            return default;
        }

        if (parts.Shape != DateShape.Unordered) return parts;

        var (dayFirst, monthFirst) = (DateReader.Resolve(parts, DateOrder.DayFirst, thisYear), DateReader.Resolve(parts, DateOrder.MonthFirst, thisYear));

        // A placeholder is often typed in by another hand than the real dates, so it is no evidence.
        if (dayFirst == DateReader.None || monthFirst == DateReader.None) return default;
        if (_unordered++ == 0) _firstLine = row.Line;
        if (parts.HasShortYear) _shortYears++;
        if (row[field].Contains('-')) _dashed++;
        if (parts.HasShortYear && DateReader.Resolve(parts, DateOrder.YearFirst, thisYear) >= 0) _couldBeYearFirst++;
        if (dayFirst >= 0 && monthFirst >= 0 && dayFirst != monthFirst) _differing++;
        if (dayFirst >= 0 && monthFirst < 0 && _dayFirstOnly.Count++ == 0) _dayFirstOnly.Line = row.Line;
        if (monthFirst >= 0 && dayFirst < 0 && _monthFirstOnly.Count++ == 0) _monthFirstOnly.Line = row.Line;
        return parts;
    }

    private LapseException Unsettled(string cause, string formats) => LapseException.Refused($"{_name} line {_firstLine}: {cause}. Set Input.DateFormat to {formats}.");
}
