using LapsePipeline.Survival;

namespace LapsePipeline.Grouping;

/// <summary>
/// Finds dates that are known only to the quarter, the half year or the year: then entries fall in
/// every third, sixth or twelfth month alone, and so do exits. Renewals bunch the exits only.
/// </summary>
internal static class DateGrain
{
    private const double NearlyAll = 0.99;

    // A few of either could fall in step by chance.
    private const int LeastPeriods = 3;

    private static readonly int[] Grains = [12, 6, 3];

    /// <summary>In months. It is 1 for dates that are known to the month or better.</summary>
    public static int Of(IEnumerable<EntryMonth> months, int monthsBack)
    {
        var entries = new long[Limits.Months + 1];
        var exits = new long[Limits.Months + 1];
        foreach (var cohort in Cohort.In(months))
        {
            entries[cohort.Key.Period] += cohort.Policies;
            foreach (var exit in cohort.Exits)
                exits[exit.Period] += exit.Count;
        }

        bool IsGrain(int grain) =>
            AreInStep(entries.AsSpan(monthsBack), grain)
            && AreInStep(exits.AsSpan(monthsBack), grain);

        return Grains.Where(IsGrain).FirstOrDefault(defaultValue: 1);
    }

    /// <summary>For durations without dates: 12 if they are whole years, for instance.</summary>
    public static int OfDurations(IEnumerable<EntryMonth> months)
    {
        var ends = new long[Limits.Months + 1];
        var cohorts = Cohort.In(months);
        foreach (var exits in cohorts.SelectMany(cohort => cohort.Exits))
        {
            var end = exits.Status == PolicyStatus.LastSeen ? exits.Lifetime : exits.Lifetime + 1;

            // A duration of 0 ends in the first month, whatever the unit.
            if (end > 1)
                ends[end] += exits.Count;
        }

        return Grains.Where(grain => AreInStep(ends, grain)).FirstOrDefault(defaultValue: 1);
    }

    /// <summary>
    /// A duration between rounded dates is out by up to half of their grain either way.
    /// </summary>
    public static Estimate? Widened(Estimate? months, int grain)
    {
        if (months is null || grain == 1)
            return months;

        var lower = months.Lower is { } limit ? Math.Max(0, limit - grain / 2.0) : (double?)null;
        return months with { Lower = lower, Upper = months.Upper + grain / 2.0 };
    }

    private static bool AreInStep(ReadOnlySpan<long> byPeriod, int grain)
    {
        var byPhase = new long[grain];
        for (var period = 0; period < byPeriod.Length; period++)
            byPhase[period % grain] += byPeriod[period];

        var periodsWithAny = byPeriod.Length - byPeriod.Count(0);
        return periodsWithAny >= LeastPeriods && byPhase.Max() >= NearlyAll * byPhase.Sum();
    }
}
