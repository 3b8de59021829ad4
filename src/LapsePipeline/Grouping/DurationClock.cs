using LapsePipeline.Settings;

namespace LapsePipeline.Grouping;

/// <summary>Everything that follows from an inception date alone. Worked out once for each day.</summary>
/// <param name="Start">Where durations are counted from: inception, or the first of its month.</param>
/// <param name="First">The first interval that opens on or after the observation start.</param>
/// <param name="Horizon">The number of intervals that have closed by the cut-off.</param>
/// <param name="Duration">Months in force at the end of the cut-off day.</param>
internal sealed record Entry(int Start, int Month, int First, int Horizon, double Duration);

/// <summary>The duration rule, boundaries, observation start and cut-off of a study: the only place that turns dates into intervals.</summary>
internal sealed class DurationClock
{
    private readonly bool _fromFirstOfMonth;
    private readonly int[] _intervalOfMonth;
    private readonly Entry?[] _entries = new Entry?[Days.Count];

    public DurationClock(StudySettings study, DateOnly cutOff)
    {
        CutOff = Days.Of(cutOff);
        ObservationStart = study.ObservationStart is { } start ? Days.Of(start) : 0;
        Lag = study.DurationRule == DurationRule.AnniversaryEndsMonth ? 1 : 0;
        _fromFirstOfMonth = study.DurationRule == DurationRule.CalendarMonths;
        Boundaries = study switch
        {
            { Boundaries: { } given } => [0, .. given.Where(month => month > 0)],
            { IntervalMonths: { } step } => [.. Enumerable.Range(0, Limits.Months / step + 1).Select(i => i * step)],
            _ => [0, 3, 6, 9, 12, 18, .. Enumerable.Range(2, Limits.Months / 12 - 1).Select(year => year * 12)],
        };
        _intervalOfMonth = [.. Enumerable.Range(0, Limits.Months + 1).Select(month => Array.BinarySearch(Boundaries, month) is var found && found >= 0 ? found : ~found - 1)];
    }

    public int CutOff { get; }

    public int ObservationStart { get; }

    /// <summary>1 where an exit on an anniversary belongs to the month that ends there, else 0.</summary>
    public int Lag { get; }

    /// <summary>Starting with 0, so interval j is [Boundaries[j], Boundaries[j + 1]).</summary>
    public int[] Boundaries { get; }

    /// <param name="inception">On or before the cut-off.</param>
    public Entry EntryOn(int inception) => _entries[inception] ??= Describe(inception);

    /// <summary>The last day that an exit counts as having been in force.</summary>
    public int LastDay(Entry entry, int exit) => Math.Max(entry.Start, exit - Lag);

    /// <summary>The interval that an exit falls in. Past the last boundary it is the number of intervals.</summary>
    public int IntervalOf(Entry entry, int exit) => _intervalOfMonth[Days.MonthsBetween(entry.Start, LastDay(entry, exit))];

    private Entry Describe(int inception)
    {
        var start = _fromFirstOfMonth ? Days.MonthStart(Days.Month(inception)) : inception;
        var horizon = _intervalOfMonth[Days.MonthsBetween(start, CutOff + 1 - Lag)];
        var first = 0;
        while (first < horizon && (first == 0 ? start : Days.Anniversary(start, Boundaries[first]) + Lag) < ObservationStart) first++;
        return new Entry(start, Days.Month(inception), first, horizon, Days.PeriodsBetween(start, CutOff + 1 - Lag, 1));
    }
}
