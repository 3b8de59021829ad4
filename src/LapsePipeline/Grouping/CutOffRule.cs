using LapsePipeline.Settings;

namespace LapsePipeline.Grouping;

/// <summary>Chooses the last day observed. A stale extract must never read as "nobody lapsed lately".</summary>
internal static class CutOffRule
{
    public const string StaleData = "stale_data";

    /// <summary>A warehouse shows how far its data goes only as it is counted. If that moves the cut-off, it is counted once more.</summary>
    public static T Settle<T>(Func<DateOnly> choose, Func<DateOnly, T> count)
    {
        var first = choose();
        var result = count(first);
        return choose() is var second && second != first ? count(second) : result;
    }

    public static DateOnly Choose(DateOnly? stated, StudySettings study, DateOnly? latest, DateOnly today, List<Warning> warnings)
    {
        if (stated is { } cutOff)
        {
            if (latest is { } last && cutOff.DayNumber - last.DayNumber > 31)
                warnings.Add(new Warning("cut_off_after_data",
                    $"The cut-off {cutOff.Iso()} is {cutOff.DayNumber - last.DayNumber:N0} days after the latest date in the data, {last.Iso()}. Policies count as in force all that time, so lapse rates may be too low. Load newer data, or use an earlier cut-off."));
            return cutOff;
        }

        var monthEnd = new DateOnly(today.Year, today.Month, 1).AddMonths(-study.ReportingLagMonths).AddDays(-1);
        if (latest is not { } newest || newest >= monthEnd) return monthEnd;

        // A few days without business before a month end are only a weekend or a holiday.
        if (monthEnd.DayNumber - newest.DayNumber > 7)
            warnings.Add(new Warning(StaleData, $"The data ends on {newest.Iso()}, so that is the cut-off instead of {monthEnd.Iso()}. Load a newer extract, or state the cut-off if the data is meant to be old."));
        return newest;
    }
}
