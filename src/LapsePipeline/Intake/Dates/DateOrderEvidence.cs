namespace LapsePipeline.Intake.Dates;

/// <summary>What a file shows of the order of the parts in dates such as 03/04/05.</summary>
internal sealed class DateOrderEvidence(string fileName, int today)
{
    private const string DayOrMonthFormats = "\"dd/MM/yyyy\" or \"MM/dd/yyyy\"";
    private const string YearFormats = "\"dd-MM-yy\" or \"yy-MM-dd\"";

    private const int LastMonth = 12;
    private const int InceptionDaysAhead = 366;
    private const int FewestDateCells = 10;

    private static readonly DateOrder[] Orders = Enum.GetValues<DateOrder>();

    private readonly int _today = today;
    private readonly int _thisYear = Days.Year(today);

    private readonly Occurrences _unordered = new();
    private readonly Occurrences _dayFirstOnly = new();
    private readonly Occurrences _monthFirstOnly = new();

    // For each order, the policies that it would make implausible.
    private readonly long[] _implausible = new long[Orders.Length];

    private long _dateCells;
    private bool _hasDateCellPastTwelfth;
    private bool _hasFullYears;
    private bool _hasDashes;
    private bool _couldBeYearFirst;
    private bool _doesOrderMatter;

    /// <summary>A date that the file holds as a date, and not as text.</summary>
    public void AddDateCell(int dayOfMonth)
    {
        _dateCells++;
        _hasDateCellPastTwelfth |= dayOfMonth > LastMonth;
    }

    public void AddUnordered(DateText parts, long line, bool isDashed)
    {
        _unordered.Add(line);
        _hasDashes |= isDashed;
        if (!parts.HasShortYear)
            _hasFullYears = true;
        else if (DateReader.Resolve(parts, DateOrder.YearFirst, _thisYear) >= 0)
            _couldBeYearFirst = true;

        var dayFirst = DateReader.Resolve(parts, DateOrder.DayFirst, _thisYear);
        var monthFirst = DateReader.Resolve(parts, DateOrder.MonthFirst, _thisYear);
        if (dayFirst >= 0 && monthFirst >= 0)
            _doesOrderMatter |= dayFirst != monthFirst;
        else if (dayFirst >= 0)
            _dayFirstOnly.Add(line);
        else if (monthFirst >= 0)
            _monthFirstOnly.Add(line);
    }

    /// <summary>
    /// 14/03/28 is a date with the year first or last, so only the policy as a whole can tell.
    /// </summary>
    public void AddPolicy(DateText inception, DateText lapse)
    {
        if (inception is not { Shape: DateShape.Unordered, HasShortYear: true })
            return;

        foreach (var order in Orders)
        {
            if (!IsPlausible(inception, lapse, order))
                _implausible[(int)order]++;
        }
    }

    /// <summary>The order, or a refusal that names the setting which would settle it.</summary>
    public Decision Decide()
    {
        if (IsYearFirst())
            return new Decision(DateOrder.YearFirst, Warning: null);

        var most = Math.Max(_dayFirstOnly.Count, _monthFirstOnly.Count);
        var fewest = Math.Min(_dayFirstOnly.Count, _monthFirstOnly.Count);
        if (most == 0 && _doesOrderMatter)
        {
            throw Unsettled(
                "no date has a day past the 12th, so the file cannot show whether the day or "
                    + "the month comes first",
                DayOrMonthFormats
            );
        }

        // Up to one date in a hundred may contradict the rest.
        if (fewest * 100 > most)
            throw Unsettled($"the dates are in mixed orders: {Clash()}", DayOrMonthFormats);

        RefuseIfSwapped(isAllTextPastTwelfth: most == _unordered.Count);

        var isMonthFirst = _monthFirstOnly.Count > _dayFirstOnly.Count;
        var order = isMonthFirst ? DateOrder.MonthFirst : DateOrder.DayFirst;
        return new Decision(order, fewest > 0 ? MixedOrders(fewest) : null);
    }

    // A policy starts on a real day, at most a year from now, and does not lapse before then.
    private bool IsPlausible(DateText inception, DateText lapse, DateOrder order)
    {
        var latestYear = _thisYear + DateReader.ExitYearsAhead;
        var start = DateReader.Resolve(inception, order, latestYear);
        if (start < 0 || start > _today + InceptionDaysAhead)
            return false;

        return lapse.Shape != DateShape.Unordered
            || DateReader.Resolve(lapse, order, latestYear) >= start;
    }

    // The year seldom comes first, so that reading must win by a wide margin. A narrow win is
    // refused, and so is a tie with dashes, which are how 24-03-14 is usually written.
    private bool IsYearFirst()
    {
        if (_hasFullYears || !_couldBeYearFirst)
            return false;

        var againstFirst = Implausible(DateOrder.YearFirst);
        var againstLast = Math.Min(
            Implausible(DateOrder.DayFirst),
            Implausible(DateOrder.MonthFirst)
        );
        if (againstLast > 2 && againstLast > 10 * againstFirst)
            return true;

        if (againstLast > againstFirst || (againstLast == againstFirst && _hasDashes))
            throw Unsettled("with two-digit years, the year could come first or last", YearFormats);

        return false;
    }

    private long Implausible(DateOrder order) => _implausible[(int)order];

    // A month-first spreadsheet that opens day-first text makes 03/04/2020 a date cell for 4 March,
    // and leaves 25/04/2020 as text.
    private void RefuseIfSwapped(bool isAllTextPastTwelfth)
    {
        var areAllCellsEarly = _dateCells >= FewestDateCells && !_hasDateCellPastTwelfth;
        if (areAllCellsEarly && isAllTextPastTwelfth)
        {
            throw LapseException.Refused(
                $"{fileName}: dates up to the 12th of a month are date cells and later ones are "
                    + "text, so a spreadsheet has swapped days and months. Export it again, or "
                    + "state Input.DateFormat if the cells are right."
            );
        }
    }

    private Warning MixedOrders(long rarer) =>
        new(
            "mixed_date_orders",
            $"{fileName}: {Clash()}. The {rarer:N0} in the rarer order were set aside; "
                + "others from the same source may be misread."
        );

    private string Clash() =>
        $"line {_dayFirstOnly.FirstLine} can only be day first "
        + $"and line {_monthFirstOnly.FirstLine} only month first";

    private LapseException Unsettled(string cause, string formats) =>
        LapseException.Refused(
            $"{fileName} line {_unordered.FirstLine}: {cause}. Set Input.DateFormat to {formats}."
        );

    /// <param name="Warning">Given where a few dates contradict the order.</param>
    internal readonly record struct Decision(DateOrder Order, Warning? Warning);
}
