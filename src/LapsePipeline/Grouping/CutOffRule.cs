using LapsePipeline.Settings;

namespace LapsePipeline.Grouping;

/// <param name="Warnings">About the age of the data at that date.</param>
internal sealed record CutOff(DateOnly Date, IReadOnlyList<Warning> Warnings)
{
    public bool IsHeldBackByStaleData =>
        Warnings.Any(warning => warning.Code == CutOffRule.StaleData);
}

/// <summary>
/// Chooses the last day observed. A stale extract must never read as "nobody lapsed lately".
/// </summary>
/// <param name="stated">The cut-off that the user gave, if any.</param>
internal sealed class CutOffRule(DateOnly? stated, StudySettings study, DateOnly today)
{
    public const string StaleData = "stale_data";

    private const int LongestGapAfterData = 31;

    // A few days without business before a month end are only a weekend or a holiday.
    private const int LongestQuietSpell = 7;

    /// <param name="latest">The latest inception or exit in the data, if that is known.</param>
    public CutOff Choose(DateOnly? latest) =>
        stated is { } date ? AsStated(date, latest) : Settled(LastMonthEnd(latest), latest);

    /// <summary>
    /// Counts a source at the cut-off. A warehouse shows how far its data goes only as it is
    /// counted. If that moves the cut-off, it is counted once more.
    /// </summary>
    public (CutOff CutOff, T Counts) Settle<T>(IPolicySource source, Func<DateOnly, T> count)
    {
        var first = Choose(source.LatestDate);
        var counts = count(first.Date);
        var second = Choose(source.LatestDate);
        if (second.Date != first.Date)
            counts = count(second.Date);

        return (WithStrays(second, source), counts);
    }

    // Strays matter only where they would otherwise have moved the cut-off.
    private CutOff WithStrays(CutOff cutOff, IPolicySource source)
    {
        var isAtEndOfData = stated is null && cutOff.Date == source.LatestDate;
        if (!isAtEndOfData || source.Strays is not { } strays)
            return cutOff;

        return cutOff with
        {
            Warnings = [.. cutOff.Warnings, StraysWait(strays, cutOff.Date)],
        };
    }

    private static Warning StraysWait(StrayDates strays, DateOnly cutOff) =>
        new(
            "stray_dates",
            $"{strays.Count:N0} inception(s) or exit(s) lie long after all the others, up to "
                + $"{strays.Last}. They do not move the cut-off from {cutOff.Iso()}, and will "
                + "count once it reaches them. Check that they are not mistyped."
        );

    private static CutOff AsStated(DateOnly date, DateOnly? latest)
    {
        var last = latest ?? date;
        var gap = date.DayNumber - last.DayNumber;
        if (gap <= LongestGapAfterData)
            return new CutOff(date, []);

        var message =
            $"The cut-off {date.Iso()} is {gap:N0} days after the latest date in the data, "
            + $"{last.Iso()}. Policies count as in force all that time, so lapse rates may be "
            + "too low. Load newer data, or use an earlier cut-off.";
        return new CutOff(date, [new Warning("cut_off_after_data", message)]);
    }

    private CutOff Settled(CutOff cutOff, DateOnly? latest)
    {
        if (study.LeaveOutLastMonths == 0 || latest is not { } last)
            return cutOff;

        // The last month end that lies so many months before the data's, give or take a weekend.
        var settled = last.AddDays(1 + LongestQuietSpell).AddMonths(-study.LeaveOutLastMonths);
        var monthEnd = new DateOnly(settled.Year, settled.Month, 1).AddDays(-1);
        if (monthEnd >= cutOff.Date)
            return cutOff;

        var stale =
            $"The data ends on {last.Iso()}, and Study.LeaveOutLastMonths makes the cut-off "
            + $"{monthEnd.Iso()}. "
            + "Load a newer extract, or state the cut-off if the data is meant to be old.";
        return new CutOff(
            monthEnd,
            cutOff.IsHeldBackByStaleData ? [new Warning(StaleData, stale)] : []
        );
    }

    private CutOff LastMonthEnd(DateOnly? latest)
    {
        var thisMonth = new DateOnly(today.Year, today.Month, 1);
        var monthEnd = thisMonth.AddMonths(-study.ReportingLagMonths).AddDays(-1);
        if (latest is not { } last || last >= monthEnd)
            return new CutOff(monthEnd, []);
        if (monthEnd.DayNumber - last.DayNumber <= LongestQuietSpell)
            return new CutOff(last, []);

        var message =
            $"The data ends on {last.Iso()}, so that is the cut-off instead of {monthEnd.Iso()}. "
            + "Load a newer extract, or state the cut-off if the data is meant to be old.";
        return new CutOff(last, [new Warning(StaleData, message)]);
    }
}
