using LapsePipeline.Survival;

namespace LapsePipeline.Grouping;

/// <summary>
/// Cohorts read by period instead of policy month, as at the cut-off or so many months before it.
/// </summary>
internal sealed class CalendarCounts(IEnumerable<EntryMonth> months, int monthsBack)
{
    private readonly List<Cohort> _cohorts =
    [
        .. Cohort.In(months).Where(cohort => cohort.Key.Period >= monthsBack),
    ];

    public List<CalendarCohort> Cohorts() => _cohorts.ConvertAll(ByPeriod);

    /// <summary>
    /// Of the lapses, the share that fell on or after their period's anniversary.
    /// </summary>
    public double ShareAfterAnniversary()
    {
        // Half a lapse on each side, so that a few of them settle nothing.
        var after = 0.5;
        var all = 1.0;
        foreach (var cohort in _cohorts)
        {
            foreach (var exits in cohort.Exits)
            {
                if (!exits.AreLapses || exits.Period < monthsBack)
                    continue;

                all += exits.Count;
                if (exits.Lifetime >= cohort.Key.Period - exits.Period)
                    after += exits.Count;
            }
        }

        return after / all;
    }

    /// <summary>
    /// The policies in force at that cut-off, and their lapses in the months after it.
    /// </summary>
    public FollowedPolicies FollowedFor(int periods)
    {
        long policies = 0;
        long lapses = 0;
        foreach (var cohort in _cohorts)
        {
            policies += cohort.Policies;
            foreach (var exits in cohort.Exits)
            {
                if (exits.Period >= monthsBack)
                    policies -= exits.Count;
                else if (exits.AreLapses && exits.Period >= monthsBack - periods)
                    lapses += exits.Count;
            }
        }

        return new FollowedPolicies(policies, lapses);
    }

    private CalendarCohort ByPeriod(Cohort cohort)
    {
        var byMonth = new List<MonthExits>();
        foreach (var exits in cohort.Exits.TakeWhile(exits => exits.Period >= monthsBack))
        {
            var month = cohort.Key.Period - exits.Period;
            if (byMonth.Count == 0 || byMonth[^1].Month != month)
                byMonth.Add(new MonthExits(month, Lapses: 0));

            var known = byMonth[^1];
            byMonth[^1] = exits.AreLapses
                ? known with
                {
                    Lapses = known.Lapses + exits.Count,
                }
                : known with
                {
                    OtherExits = known.OtherExits + exits.Count,
                };
        }

        return new CalendarCohort
        {
            Age = cohort.Key.Period - monthsBack,
            Policies = cohort.Policies,
            Exits = byMonth,
            AmountInForce = monthsBack == 0 ? cohort.InForce.Amount : 0,
        };
    }
}
