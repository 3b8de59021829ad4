using LapsePipeline.Settings;

namespace LapsePipeline.Grouping;

/// <summary>
/// The duration rule, intervals, observation start and cut-off of a study: the only place that
/// turns dates into policy months and periods.
/// </summary>
internal sealed class DurationClock
{
    private const int HalfMonthDays = 15;
    private const int LongestMonthDays = 31;

    private readonly bool _countsFromFirstOfMonth;
    private readonly Entry?[] _entryOnDay = new Entry?[Days.Count];
    private readonly short[] _periodOfDay;

    public DurationClock(StudySettings study, DateOnly cutOff, bool hasDates = true)
    {
        HasDates = hasDates;
        CutOff = hasDates ? Days.Of(cutOff) : Math.Max(Days.Of(cutOff), Undated.AfterEveryEnd);
        ObservationStart = hasDates && study.ObservationStart is { } start ? Days.Of(start) : 0;
        Lag = study.DurationRule == DurationRule.AnniversaryEndsMonth ? 1 : 0;
        Intervals = Intervals.Of(study);
        _countsFromFirstOfMonth = study.DurationRule == DurationRule.CalendarMonths;
        _periodOfDay = PeriodsOfDays();
    }

    /// <summary>False for durations alone: see <see cref="Undated"/>.</summary>
    public bool HasDates { get; }

    public int CutOff { get; }

    public int ObservationStart { get; }

    /// <summary>1 if an exit on an anniversary is in the month that ends there, else 0.</summary>
    public int Lag { get; }

    public Intervals Intervals { get; }

    /// <summary>The periods that lie wholly after the observation start.</summary>
    public int PeriodsObserved =>
        ObservationStart > CutOff ? 0 : PeriodOf(Math.Max(0, ObservationStart - 1));

    /// <param name="inception">On or before the cut-off.</param>
    public Entry EntryOn(int inception) => _entryOnDay[inception] ??= Describe(inception);

    /// <summary>The same, allowing for a policy that was first observed on a later day.</summary>
    public Entry EntryOf(in Policy policy)
    {
        var entry = EntryOn(policy.Inception);
        if (policy.EntryDate <= entry.ObservedFrom)
            return entry;

        var cohort = entry.Cohort with
        {
            FirstMonth = FirstMonthFrom(entry.Start, policy.EntryDate),
            JoinedAfter = PeriodOf(Math.Min(CutOff, policy.EntryDate - 1)),
        };
        return entry with { ObservedFrom = policy.EntryDate, Cohort = cohort };
    }

    /// <summary>The first policy month to open after a day that lies after inception.</summary>
    public int FirstMonthAfter(Entry entry, int day) =>
        HasDates ? FirstMonthFrom(entry.Start, day + 1) : (int)Math.Ceiling(Undated.MonthsIn(day));

    /// <summary>The first day of a policy month, other than the first month.</summary>
    public int Opening(Entry entry, int month) => Days.Anniversary(entry.Start, month) + Lag;

    /// <summary>
    /// The last month in which a policy may move to other levels. One in force may move in months
    /// to come, so that it is forecast at its last known level.
    /// </summary>
    public int LastMonthToGovern(Entry entry, in Policy policy)
    {
        if (StatusOf(policy) == PolicyStatus.InForce)
            return int.MaxValue;

        var exit = WhenAndHowLeft(entry, policy.Status, policy.Exit);
        if (exit.IsBeforeObservation)
            return 0;

        return policy.Status == PolicyStatus.LastSeen
            ? Math.Max(0, exit.Lifetime - 1)
            : exit.Lifetime;
    }

    /// <summary>The last day that an exit counts as having been in force.</summary>
    public int LastDay(Entry entry, int exit) => Math.Max(entry.Start, exit - Lag);

    /// <summary>The policy month that an exit falls in. The first is 0.</summary>
    public int Lifetime(Entry entry, int exit) =>
        HasDates ? Days.MonthsBetween(entry.Start, LastDay(entry, exit)) : Undated.LastMonth(exit);

    /// <summary>When and how a policy left, on or before the cut-off.</summary>
    public ExitKind WhenAndHowLeft(Entry entry, PolicyStatus status, int exit)
    {
        var isLastSeen = status == PolicyStatus.LastSeen;
        var lifetime = isLastSeen ? (int)Math.Round(MonthsTo(entry, exit)) : Lifetime(entry, exit);

        // The first of the month is nobody's true anniversary.
        var hasAnniversaries = !(HasDates && _countsFromFirstOfMonth) && !isLastSeen;
        var anniversary = HasDates
            ? Days.Anniversary(entry.Start, lifetime + Lag)
            : Undated.DaysIn(lifetime + 1);
        return ExitKind.Of(
            PeriodOf(exit),
            lifetime,
            status,
            isOnAnniversary: hasAnniversaries && exit == anniversary,
            isBeforeObservation: (status == PolicyStatus.Lapsed ? LastDay(entry, exit) : exit)
                < entry.ObservedFrom
        );
    }

    /// <summary>The time from the start to a day, in months and their fraction.</summary>
    public double MonthsTo(Entry entry, int day) =>
        HasDates ? Days.PeriodsBetween(entry.Start, day, 1) : day / Undated.DaysInMonth;

    /// <summary>
    /// A policy as it stood at the cut-off. One last seen within a month of it is in force, since
    /// durations are often rounded.
    /// </summary>
    public PolicyStatus StatusOf(in Policy policy)
    {
        var isRecent =
            policy.Status == PolicyStatus.LastSeen && policy.Exit >= CutOff - LongestMonthDays;
        return policy.Exit > CutOff || isRecent ? PolicyStatus.InForce : policy.Status;
    }

    /// <summary>
    /// Periods are months counted back from the cut-off, and the last is 0. At a month end they are
    /// calendar months; at 2025-06-17, period 1 runs from 04-18 to 05-17.
    /// </summary>
    public int PeriodOf(int day) => _periodOfDay[day];

    /// <summary>The last day of a period. Those after the cut-off are negative.</summary>
    public DateOnly EndOf(int period) => Days.ToDate(CutOff + 1).AddMonths(-period).AddDays(-1);

    /// <summary>The first day of the calendar month that holds most of a period.</summary>
    public DateOnly MonthOf(int period)
    {
        var middle = Days.ToDate(CutOff).AddDays(-HalfMonthDays);
        return new DateOnly(middle.Year, middle.Month, 1).AddMonths(-period);
    }

    private short[] PeriodsOfDays()
    {
        var periods = new short[CutOff + 1];
        var end = periods.Length;
        for (short period = 0; end > 0; period++)
        {
            var start = Math.Max(0, Days.Of(EndOf(period + 1)) + 1);
            periods.AsSpan(start..end).Fill(period);
            end = start;
        }

        return periods;
    }

    private Entry Describe(int inception)
    {
        var month = Days.Month(inception);
        var start = _countsFromFirstOfMonth ? Days.MonthStart(month) : inception;
        var end = CutOff + 1 - Lag;
        var cohort = new CohortKey(
            FirstMonthFrom(start, ObservationStart),
            Days.MonthsBetween(start, end),
            PeriodOf(inception)
        );
        return new Entry
        {
            Start = start,
            ObservedFrom = Math.Max(start, ObservationStart),
            Month = month,
            Cohort = cohort,
            Duration = Days.PeriodsBetween(start, end, 1),
        };
    }

    // The first month opens at the start, and each later one on its anniversary or the day after.
    private int FirstMonthFrom(int start, int day)
    {
        if (start >= day)
            return 0;

        var eve = Math.Max(start, day - 1 - Lag);
        return Days.MonthsBetween(start, eve) + 1;
    }
}
