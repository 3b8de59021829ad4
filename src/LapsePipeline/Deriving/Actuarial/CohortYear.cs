using LapsePipeline.Fitting;
using LapsePipeline.Grouping;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>
/// The part of one policy year in which a cohort could be observed. Times are months into the year,
/// as <see cref="LapseTiming"/> measures them.
/// </summary>
internal readonly record struct CohortYear
{
    /// <summary>The first is 0.</summary>
    public required int PolicyYear { get; init; }

    /// <summary>The one in which the policy year opens.</summary>
    public required int CalendarYear { get; init; }

    public required double From { get; init; }

    /// <summary>New Year's Day, or the nearer end if it lies outside this part.</summary>
    public required double NewYear { get; init; }

    public required double To { get; init; }

    /// <summary>In force at <see cref="From"/>.</summary>
    public required Weight Starters { get; init; }

    public required List<Leavers>? OtherExits { get; init; }

    /// <summary>To other levels, after <see cref="From"/>. Those that come are negative.</summary>
    public required List<Leavers>? Moves { get; init; }

    /// <summary>Each year that the cohort reached. Its mean starting day stands for all.</summary>
    public static IEnumerable<CohortYear> Of(Cohort cohort, DurationClock clock, LapseTiming timing)
    {
        var start = cohort.MeanStart;
        double TimeOf(int day) => timing.InLapses(Days.PeriodsBetween(start, day, 1));

        var opens = TimeOf(
            Math.Max(
                start,
                cohort.Key.JoinedAfter is null ? clock.ObservationStart : cohort.MeanObservedFrom
            )
        );
        var closes = TimeOf(clock.CutOff + 1 - clock.Lag);
        var newYear = TimeOf(Days.NewYearsDay(Days.Year(start) + 1));
        var exits = ExitsByYear(cohort, (int)(closes / 12), timing);

        var inForce = cohort.Entered - Unobserved(cohort);
        for (
            var year = 0;
            year < exits.Length && (inForce.Count > 0 || cohort.Moves.Length > 0);
            year++
        )
        {
            var from = Math.Max(0, opens - 12 * year);
            var to = Math.Min(12, closes - 12 * year);
            var moves = MovesIn(cohort, year);
            foreach (var earlier in moves?.Where(move => move.Time <= from) ?? [])
                inForce -= earlier.Weight;
            moves?.RemoveAll(move => move.Time <= from);

            if (from < to)
            {
                yield return new CohortYear
                {
                    PolicyYear = year,
                    CalendarYear = Days.Year(start) + year,
                    From = from,
                    NewYear = Math.Clamp(newYear, from, to),
                    To = to,
                    Starters = inForce,
                    OtherExits = exits[year].Others,
                    Moves = moves,
                };
            }

            inForce -= exits[year].All;
            foreach (var move in moves ?? Enumerable.Empty<Leavers>())
                inForce -= move.Weight;
        }
    }

    /// <summary>
    /// The lapses expected from <see cref="From"/> until a time. A starter counts until then
    /// whether or not it lapsed, since the chance allows for that. Another exit counts until it
    /// left.
    /// </summary>
    public Weight Expected(YearPattern pattern, double until)
    {
        var chance = pattern.Between(From, until);
        var expected = Starters * chance;

        // Those that move had lasted until then, and take the rest of their year with them.
        foreach (var move in Moves?.Where(move => move.Time < until) ?? [])
            expected -= move.Weight * pattern.Between(move.Time, until);

        if (OtherExits is null)
            return expected;

        foreach (var exit in OtherExits)
        {
            var chanceWhileThere = pattern.Between(From, Math.Clamp(exit.Time, From, until));
            expected -= exit.Weight * (chance - chanceWhileThere);
        }

        return expected;
    }

    private static List<Leavers>? MovesIn(Cohort cohort, int year) =>
        cohort.Moves.Length == 0
            ? null
            :
            [
                .. cohort
                    .Moves.Where(moves => moves.Month / 12 == year)
                    .Select(moves => new Leavers(moves.Month % 12, moves.Away)),
            ];

    private static Weight Unobserved(Cohort cohort)
    {
        Weight unobserved = default;
        foreach (var exits in cohort.Exits)
        {
            if (exits.Kind.IsBeforeObservation)
                unobserved += exits.Weight;
        }

        return unobserved;
    }

    private static YearExits[] ExitsByYear(Cohort cohort, int lastYear, LapseTiming timing)
    {
        var years = new YearExits[lastYear + 1];
        foreach (var exits in cohort.Exits)
        {
            if (exits.Kind.IsBeforeObservation)
                continue;

            var year = Math.Min(exits.Lifetime / 12, lastYear);
            years[year].All += exits.Weight;
            if (exits.AreLapses)
                continue;

            var time = timing.InLapses(exits.MeanMonths) - 12 * year;
            (years[year].Others ??= []).Add(new Leavers(time, exits.Weight));
        }

        return years;
    }

    public readonly record struct Leavers(double Time, Weight Weight);

    private record struct YearExits(Weight All, List<Leavers>? Others);
}
