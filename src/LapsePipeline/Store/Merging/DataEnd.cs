namespace LapsePipeline.Store.Merging;

/// <summary>Where the bulk of a book's dates end, and the few that lie long after.</summary>
/// <param name="Day">−1 for a book without any.</param>
internal sealed record DataEnd(int Day, long Strays, int LastStray);

/// <summary>
/// Counts a book's inceptions and exits by day. One mistyped date must not move the cut-off, since
/// every policy would then count as in force until that day.
/// </summary>
/// <param name="asAt">Later dates have not happened yet, and are not counted.</param>
internal sealed class DataEndFinder(int asAt)
{
    private const int NoDay = -1;
    private const int DaysInMonth = 30;
    private const int MonthsForPace = 12;

    // Dates stray if they are few, and come over a month after the others at a twentieth of their
    // pace, where ten or more were due.
    private const int AlwaysFew = 3;
    private const double FewShare = 0.001;
    private const int ShortestGap = 32;
    private const double ShareOfPace = 0.05;
    private const double FewestDue = 10;

    // Where sales stop too, there is less doubt, and any number may stray at a quarter of the pace.
    private const double ShareOfPaceAfterSales = 0.25;

    private readonly long[] _inceptions = new long[Days.Count];
    private readonly long[] _exits = new long[Days.Count];

    public void Add(in Policy policy)
    {
        if (policy.Status == PolicyStatus.NeverStarted)
            return;

        if (policy.Inception <= asAt)
            _inceptions[policy.Inception] += policy.Count;
        if (policy.Status != PolicyStatus.InForce && policy.Exit <= asAt)
            _exits[policy.Exit] += policy.Count;
    }

    // Each kind is judged by its own pace: a closed book's exits are far fewer than its sales were.
    public DataEnd Find()
    {
        var endOfSales = EndOfBulk(_inceptions);
        var end = Math.Max(endOfSales, WithSales(EndOfBulk(_exits), endOfSales));
        var strays = _inceptions.Skip(end + 1).Sum() + _exits.Skip(end + 1).Sum();
        return new DataEnd(end, strays, Math.Max(LastDay(_inceptions), LastDay(_exits)));
    }

    private static int LastDay(long[] byDay) => Array.FindLastIndex(byDay, count => count > 0);

    private static int EndOfBulk(long[] byDay)
    {
        var mostStrays = Math.Max(AlwaysFew, FewShare * byDay.Sum());
        var end = LastDay(byDay);
        var strays = 0L;
        var sinceEnd = 0L;
        for (var day = end; day > NoDay && strays + sinceEnd <= mostStrays; day--)
        {
            if (byDay[day] > 0 && IsSilenceAfter(byDay, day, end, sinceEnd))
            {
                end = day;
                strays += sinceEnd;
                sinceEnd = 0;
            }

            sinceEnd += byDay[day];
        }

        return end;
    }

    private static bool IsSilenceAfter(long[] byDay, int day, int end, long datesBetween)
    {
        if (end - day < ShortestGap)
            return false;

        var due = DailyPaceUpTo(byDay, day) * (end - day);
        return due >= FewestDue && datesBetween <= Math.Max(1, ShareOfPace * due);
    }

    // The median month's, so that a batch or a shock does not set it.
    private static double DailyPaceUpTo(long[] byDay, int day)
    {
        long MonthBack(int months) =>
            byDay.Skip(day + 1 - (months + 1) * DaysInMonth).Take(DaysInMonth).Sum();

        var months = Enumerable.Range(0, MonthsForPace).Select(MonthBack).Order().ToList();
        return (double)months[MonthsForPace / 2] / DaysInMonth;
    }

    // A closed book's exits go on as before. If they fall away at once when sales stop, the extract
    // was made then, and the later ones are notices given ahead.
    private int WithSales(int endOfExits, int endOfSales)
    {
        if (endOfSales == NoDay || endOfExits - endOfSales < ShortestGap)
            return endOfExits;

        var monthEnd = Days.EndOfMonth(endOfSales);
        var pace = DailyPaceUpTo(_exits, monthEnd);

        bool IsQuietFor(int days) =>
            _exits.Skip(monthEnd + 1).Take(days).Sum() <= ShareOfPaceAfterSales * pace * days;

        var daysAfter = endOfExits - monthEnd;
        var hasFallenAway =
            daysAfter >= ShortestGap
            && pace * daysAfter >= FewestDue
            && IsQuietFor(daysAfter)
            && IsQuietFor(Math.Min(daysAfter, 3 * DaysInMonth));
        return hasFallenAway ? LastDay(_exits[..(monthEnd + 1)]) : endOfExits;
    }
}
