namespace LapsePipeline.Grouping;

/// <summary>
/// Says from when to when each policy is exposed. A day counts for its share of its own policy year
/// or calendar year: 1/366 in a leap year. For one thread.
/// </summary>
internal sealed class ExposureRule(DurationClock clock)
{
    private readonly Window?[] _windowOfStart = new Window?[Days.Count];
    private readonly int _lastYear = Days.Year(clock.CutOff);

    /// <param name="status">As it stood at the cut-off.</param>
    public void Add(Exposure exposure, Entry entry, PolicyStatus status, int exit, in Weight weight)
    {
        var lastDay = clock.LastDayExposed(entry, status, exit);
        if (lastDay < clock.ObservationStart)
            return;

        var window = _windowOfStart[entry.Start] ??= WindowOf(entry);
        if (status == PolicyStatus.InForce)
            AddUntil(window.End, exposure, window, weight);
        else if (status == PolicyStatus.Lapsed)
            AddLapse(entry, lastDay, exposure, window, weight);
        else
            AddUntil(MomentOf(entry, lastDay + 1), exposure, window, weight);
    }

    private static void AddUntil(Moment end, Exposure exposure, Window window, in Weight weight)
    {
        var start = window.Start;
        exposure.ByPolicyYear.AddStretch(start.PolicyYears, end.PolicyYears, weight);
        exposure.ByCalendarYear.AddStretch(end.YearsBack, start.YearsBack, weight);

        var completeFrom = Math.Max(start.PolicyYears, window.FirstCompleteYear);
        var completeTo = Math.Min(end.PolicyYears, window.EndOfCompleteYears);
        exposure.ByCompleteYear.AddStretch(completeFrom, completeTo, weight);
    }

    // A lapse is exposed to the end of its policy year, or of its calendar year.
    private void AddLapse(
        Entry entry,
        int lastDay,
        Exposure exposure,
        Window window,
        in Weight weight
    )
    {
        var policyYear = Days.MonthsBetween(entry.Start, lastDay) / 12;
        var yearsBack = _lastYear - Days.Year(lastDay);
        AddUntil(new Moment(policyYear + 1, yearsBack), exposure, window, weight);

        exposure.ByPolicyYear.AddLapses(policyYear, weight);
        exposure.ByCalendarYear.AddLapses(yearsBack, weight);
        if (entry.Cohort.HasCompleteYear(policyYear))
            exposure.ByCompleteYear.AddLapses(policyYear, weight);
    }

    private Window WindowOf(Entry entry) =>
        new(
            Start: MomentOf(entry, Math.Max(entry.Start, clock.ObservationStart)),
            End: MomentOf(entry, clock.CutOff + 1),
            entry.Cohort.FirstCompleteYear,
            entry.Cohort.EndOfCompleteYears
        );

    private Moment MomentOf(Entry entry, int day)
    {
        var year = Days.Year(day);
        var intoYear = Days.PeriodsBetween(Days.NewYearsDay(year), day, 12);
        return new Moment(
            PolicyYears: Days.PeriodsBetween(entry.Start, day, 12),
            YearsBack: _lastYear + 1 - year - intoYear
        );
    }

    /// <summary>The start of a day in a policy's life.</summary>
    /// <param name="YearsBack">From the end of the cut-off's calendar year.</param>
    private readonly record struct Moment(double PolicyYears, double YearsBack);

    /// <summary>When the policies of one starting day could be observed.</summary>
    private sealed record Window(
        Moment Start,
        Moment End,
        int FirstCompleteYear,
        int EndOfCompleteYears
    );
}
