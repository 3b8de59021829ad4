using LapsePipeline.Survival;

namespace LapsePipeline.Grouping;

/// <summary>
/// Cohorts read by period instead of policy month, as at the cut-off or so many months before it.
/// </summary>
internal sealed class CalendarCounts(IEnumerable<EntryMonth> months, int monthsBack)
{
    private readonly List<Cohort> _cohorts =
    [
        .. Cohort
            .In(months)
            .Where(cohort => (cohort.Key.JoinedAfter ?? cohort.Key.Period) >= monthsBack),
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
        // Whatever happened before a late entrant's first whole period only sets how many joined.
        var joinedAfter = cohort.Key.JoinedAfter;
        var byPeriod = new SortedList<int, MonthExits>();
        void Add(int period, double lapses = 0, double otherExits = 0, double movedAway = 0)
        {
            if (period >= joinedAfter)
                (period, lapses, otherExits, movedAway) = (
                    joinedAfter.Value,
                    0,
                    0,
                    lapses + otherExits + movedAway
                );

            var month = cohort.Key.Period - period;
            var known = byPeriod.GetValueOrDefault(month);
            byPeriod[month] = new MonthExits(
                month,
                known.Lapses + lapses,
                known.OtherExits + otherExits
            )
            {
                MovedAway = known.MovedAway + movedAway,
            };
        }

        foreach (var exits in cohort.Exits.TakeWhile(exits => exits.Period >= monthsBack))
            Add(exits.Period, exits.AreLapses ? exits.Count : 0, exits.AreLapses ? 0 : exits.Count);
        foreach (var moves in cohort.Moves.TakeWhile(moves => moves.Period >= monthsBack))
            Add(moves.Period, movedAway: moves.Count);
        if (joinedAfter is { } joined)
            Add(joined, movedAway: -cohort.Policies);

        return new CalendarCohort
        {
            Age = cohort.Key.Period - monthsBack,
            Policies = joinedAfter is null ? cohort.Policies : 0,
            Exits = [.. byPeriod.Values],
            AmountInForce = monthsBack == 0 ? cohort.InForce.Amount : 0,
        };
    }
}
