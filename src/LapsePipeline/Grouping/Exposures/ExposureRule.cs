namespace LapsePipeline.Grouping.Exposures;

/// <summary>A risk cell's years of exposure, and the lapses in them, on three bases.</summary>
internal sealed class Exposure
{
    /// <summary>The first policy year is 0.</summary>
    public YearTotals ByPolicyYear { get; } = new();

    /// <summary>The same, in the policy years that could be observed from start to end.</summary>
    public YearTotals ByCompleteYear { get; } = new();

    /// <summary>Counted back: the cut-off's calendar year is 0, and the one before it 1.</summary>
    public YearTotals ByCalendarYear { get; } = new();

    public void Absorb(Exposure other)
    {
        ByPolicyYear.Absorb(other.ByPolicyYear);
        ByCompleteYear.Absorb(other.ByCompleteYear);
        ByCalendarYear.Absorb(other.ByCalendarYear);
    }
}

/// <summary>
/// Says from when to when policies are exposed. A day counts for its share of its own policy year
/// or calendar year: 1/366 in a leap year. Each exit is given as it comes, and then the starts of a
/// day.
/// </summary>
internal sealed class ExposureRule(DurationClock clock)
{
    private readonly Window?[] _windowOfStart = new Window?[clock.CutOff + 1];
    private readonly int _lastYear = Days.Year(clock.CutOff);

    /// <summary>
    /// A lapse is exposed to the end of its policy year, or of its calendar year.
    /// </summary>
    public void AddLapse(Exposure exposure, Entry entry, int lifetime, int exit, in Weight weight)
    {
        var policyYear = lifetime / 12;
        var yearsBack = _lastYear - Days.Year(clock.LastDay(entry, exit));
        exposure.ByPolicyYear.AddLapses(policyYear, weight);
        exposure.ByPolicyYear.AddUpToYear(policyYear + 1, weight);
        exposure.ByCalendarYear.AddLapses(yearsBack, weight);
        exposure.ByCalendarYear.AddUpToYear(yearsBack, weight * -1);

        var (first, end) = (entry.Cohort.FirstCompleteYear, entry.Cohort.EndOfCompleteYears);
        if (first < end)
            exposure.ByCompleteYear.AddUpToYear(Math.Clamp(policyYear + 1, first, end), weight);
        if (entry.Cohort.HasCompleteYear(policyYear))
            exposure.ByCompleteYear.AddLapses(policyYear, weight);
    }

    /// <summary>It is exposed on its own day too.</summary>
    public void AddOtherExit(Exposure exposure, Entry entry, int exit, in Weight weight) =>
        AddUpTo(MomentOf(entry, exit + 1), exposure, entry, weight);

    /// <summary>One cell's exposure ends as a policy month opens, and another's starts.</summary>
    /// <param name="away">Negative for the policies that come.</param>
    public void AddMove(Exposure exposure, Entry entry, int month, in Weight away)
    {
        if (entry.ObservedFrom > clock.CutOff)
            return;

        var day = Math.Clamp(
            Days.Anniversary(entry.Start, month),
            entry.ObservedFrom,
            clock.CutOff + 1
        );
        AddUpTo(MomentOf(entry, day), exposure, entry, away);
    }

    /// <param name="entered">Those of this day that began in this cell, and were exposed.</param>
    /// <param name="inForce">Those that are in it at the cut-off.</param>
    public void AddDay(Exposure exposure, Entry entry, in Weight entered, in Weight inForce)
    {
        if (entry.ObservedFrom > clock.CutOff)
            return;

        var hasOwnEntryDate = entry.Cohort.JoinedAfter is not null;
        var window = hasOwnEntryDate
            ? WindowOf(entry)
            : _windowOfStart[entry.Start] ??= WindowOf(entry);
        if (inForce.Count > 0)
            AddUpTo(window.End, exposure, entry, inForce);
        if (entered.Count > 0)
            AddUpTo(window.Start, exposure, entry, entered * -1);
    }

    // Calendar years are counted backwards, so there a start adds time and an end takes it away.
    private static void AddUpTo(Moment moment, Exposure exposure, Entry entry, in Weight weight)
    {
        exposure.ByPolicyYear.AddUpTo(moment.PolicyYears, weight);
        exposure.ByCalendarYear.AddUpTo(moment.YearsBack, weight * -1);

        var (first, end) = (entry.Cohort.FirstCompleteYear, entry.Cohort.EndOfCompleteYears);
        if (first < end)
            exposure.ByCompleteYear.AddUpTo(Math.Clamp(moment.PolicyYears, first, end), weight);
    }

    private Window WindowOf(Entry entry) =>
        new(Start: MomentOf(entry, entry.ObservedFrom), End: MomentOf(entry, clock.CutOff + 1));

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
    private sealed record Window(Moment Start, Moment End);
}
