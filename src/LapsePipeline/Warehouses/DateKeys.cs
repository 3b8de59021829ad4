using LapsePipeline.Grouping;

namespace LapsePipeline.Warehouses;

/// <summary>
/// The keys that group policies by their dates, each of which is a number yyyymmdd. A date gives
/// two: its month, and the class of its day. Days share a class only where no comparison that the
/// study makes could tell them apart.
/// </summary>
/// <remarks>
/// A policy that began on 10 March and lapsed on 20 June has passed three monthly anniversaries,
/// and so has one that ran from 5 March to 25 June: they can share a cell. One that ran from
/// 20 March to 10 June has passed two, so it cannot.
/// </remarks>
/// <param name="hasOwnDates">
/// Where a policy's days are compared with further dates of its own. Null if they never are.
/// </param>
internal sealed class DateKeys(Warehouse sql, Tally tally, int today, string? hasOwnDates)
{
    private const int ShortestMonth = 28;
    private const int LongestMonth = 31;

    // Classes of inception days. They lie above the days 0 to 99, each of which is its own class.
    private const int UpToDeadlineDay = 100;
    private const string AfterEveryDeadlineDay = "200";

    // Classes of exit days. A day that must stand alone is added to its class.
    private const string BeforeInceptionDay = "100";
    private const string OnInceptionDay = "200";
    private const string AfterInceptionDay = "300";

    // Added to the class of an exit on or after the day of the month on which periods open.
    private const string InNextPeriod = "1000";

    private readonly int[] _markedMonths = MarkedMonths(tally, today);
    private readonly int[] _deadlineDays = DeadlineDays(tally.Clock);
    private readonly int _periodOpens = Days.Digits(tally.Clock.CutOff + 1) % 100;

    /// <summary>The day of the month.</summary>
    public static string Day(string date) => $"{date} % 100";

    /// <summary>As yyyymm.</summary>
    public string Month(string date) => sql.Divide(date, 100);

    /// <summary>
    /// The day itself where no lapse date splits the cell, or where it must stand alone. Otherwise
    /// its place among the deadlines' days: with one on the 16th, 1 to 16 and 17 to 31.
    /// </summary>
    public string InceptionDayClass(ColumnKind kind)
    {
        var day = Day(RowValues.Inception);
        var hasNoLapse = $"{RowValues.Lapse} = {ColumnExpressions.NoDate}";
        var standsAlone = $"{hasNoLapse} OR {MustBeExact(RowValues.Inception, kind)}";

        List<SqlCase> classes = [new(standsAlone, day)];
        foreach (var deadlineDay in _deadlineDays)
            classes.Add(new SqlCase($"{day} <= {deadlineDay}", $"{UpToDeadlineDay + deadlineDay}"));

        return sql.Choose(classes, AfterEveryDeadlineDay);
    }

    /// <summary>Whether an exit's day is before, on or after that of the anniversaries.</summary>
    public string ExitDayClass(string exit, ColumnKind kind)
    {
        var day = Day(exit);
        var inceptionDay = Day(RowValues.Inception);
        var before = new SqlCase($"{day} < {inceptionDay}", BeforeInceptionDay);
        var on = new SqlCase($"{day} = {inceptionDay}", OnInceptionDay);
        var side = sql.Choose([before, on], AfterInceptionDay);

        // An exit before the anniversary's day still reaches it if its month is too short to have
        // that day: 28 February is an anniversary of 31 January.
        var mayReachAnniversary = $"({day} >= {ShortestMonth} AND {day} < {inceptionDay})";
        var standsAlone = $"{MustBeExact(exit, kind)} OR {mayReachAnniversary}";

        var period = sql.Choose($"{day} >= {_periodOpens}", InNextPeriod, "0");
        return $"({period} + {side} + {sql.Choose(standsAlone, day, "0")})";
    }

    /// <summary>1 or 0. Without a status, the earlier date decides how a policy left.</summary>
    public string OtherExitIsEarlier() =>
        sql.Choose($"{RowValues.OtherExit} < {RowValues.Lapse}", "1", "0");

    // Dates that no mean may stand for: those in a marked month, New Year's Day, the placeholders
    // outside the calendar, and any that may not be a date.
    private string MustBeExact(string date, ColumnKind kind)
    {
        var isInMarkedMonth = $"{Month(date)} IN ({string.Join(", ", _markedMonths)})";
        var isNewYearsDay = $"{date} % 10000 = 101";
        var isOutOfRange = $"{date} < {Days.FirstYear}0101 OR {date} > {Days.LastYear}1231";
        List<string> reasons = [isInMarkedMonth, isNewYearsDay, isOutOfRange];

        if (hasOwnDates is not null)
            reasons.Add(hasOwnDates);

        // Only a typed date is sure to exist. Text may say 2020-02-30, or 2020-02-00.
        if (kind != ColumnKind.Date)
            reasons.Add($"{Day(date)} > {ShortestMonth} OR {Day(date)} = 0");

        // A period that opens on the 31st opens earlier in a shorter month, and an anniversary on
        // the 31st falls earlier too.
        if (_periodOpens >= ShortestMonth)
            reasons.Add($"{Day(date)} >= {ShortestMonth}");

        return $"({string.Join(" OR ", reasons)})";
    }

    // Marks are days that dates are compared with. A mark's month is marked, and so is the next if
    // the mark is its eve. A day that the study does not have is not above 0.
    private static int[] MarkedMonths(Tally tally, int today)
    {
        List<int> marks = [today, tally.Clock.CutOff, tally.Clock.ObservationStart];
        foreach (var window in tally.FollowUps)
            marks.AddRange(window.Since, window.Until);

        var months = new SortedSet<int>();
        foreach (var mark in marks.Where(day => day > 0))
        {
            months.Add(Days.Digits(mark) / 100);
            months.Add(Days.Digits(mark + 1) / 100);
        }

        return [.. months];
    }

    // Deadlines are days by which an anniversary must fall to count, or an entry to be in a period.
    // Only their days of the month matter here, and the 31st divides nothing.
    private static int[] DeadlineDays(DurationClock clock)
    {
        var endOfObservation = clock.CutOff + 1 - clock.Lag;
        var eveOfObservation = clock.ObservationStart - 1 - clock.Lag;
        var endOfPeriod = clock.CutOff;
        int[] deadlines = [endOfObservation, eveOfObservation, endOfPeriod];

        var days = deadlines.Where(day => day > 0).Select(day => Days.Digits(day) % 100);
        return [.. days.Where(day => day < LongestMonth).Distinct().Order()];
    }
}
