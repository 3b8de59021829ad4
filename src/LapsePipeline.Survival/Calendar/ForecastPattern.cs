namespace LapsePipeline.Survival;

/// <summary>
/// The months to come before the level is known: the pattern, and roughly how the lapses will fall
/// under it, which says how much each month and duration counts.
/// </summary>
internal sealed class ForecastPattern
{
    // So that a book with nobody left still has an outlook.
    private const double NextToNothing = 1e-12;

    public ForecastPattern(CalendarData data, CalendarFit fit, int horizon)
    {
        var months = Math.Max(horizon, LevelOutlook.MonthsToMedian);
        Horizon = horizon;
        Pattern = Array.ConvertAll(fit.LogPattern(data.Oldest + months + 1), Math.Exp);
        FirstYearByDuration = new double[Pattern.Length];
        ByMonth = [.. Enumerable.Repeat(NextToNothing, months)];
        foreach (var group in data.Groups)
        {
            var hazards = group.Hazards.UpTo(data.Oldest + months);
            var rates = Pattern.Zip(hazards, (pattern, hazard) =>
                -Accurate.ExpM1(-pattern * hazard)
            );
            Add(group.Cohorts, [.. rates]);
        }
    }

    public int Horizon { get; }

    /// <summary>What multiplies a curve's hazard, by month since entry.</summary>
    public double[] Pattern { get; }

    /// <summary>The lapses of the first year, by month since entry.</summary>
    public double[] FirstYearByDuration { get; }

    /// <summary>The lapses of each month to come, for a year at least.</summary>
    public double[] ByMonth { get; }

    private void Add(CalendarCohort[] cohorts, double[] rates)
    {
        foreach (var cohort in cohorts)
        {
            var inForce = cohort.InForce;
            for (var ahead = 0; ahead < ByMonth.Length; ahead++)
            {
                var month = cohort.Age + ahead + 1;
                var lapses = inForce * rates[month];
                inForce -= lapses;
                ByMonth[ahead] += lapses;
                if (ahead < LevelOutlook.MonthsToMedian)
                    FirstYearByDuration[month] += lapses;
            }
        }
    }
}
