using LapsePipeline.Grouping;

namespace LapsePipeline.Deriving.Change;

/// <summary>One figure for the twelve months to the cut-off, and one for the twelve before.</summary>
internal record struct Pair(double Previous, double Current)
{
    public readonly double Mean => (Previous + Current) / 2;

    public readonly double Change => Current - Previous;

    public static Pair operator +(Pair a, Pair b) =>
        new(a.Previous + b.Previous, a.Current + b.Current);

    public static Pair operator *(Pair a, Pair b) =>
        new(a.Previous * b.Previous, a.Current * b.Current);

    public static Pair operator /(Pair a, Pair b) =>
        new(a.Previous / b.Previous, a.Current / b.Current);

    /// <summary>A ratio that one year lacks, for want of exposure, is the other year's.</summary>
    public readonly Pair Over(Pair exposure)
    {
        var ratio = this / exposure;
        return new Pair(
            exposure.Previous > 0 ? ratio.Previous : ratio.Current,
            exposure.Current > 0 ? ratio.Current : ratio.Previous
        );
    }
}

/// <summary>Policies of one cohort that were exposed between two durations, in months.</summary>
internal readonly record struct Stay(double From, double To, double Policies)
{
    /// <summary>The years that each of them spent in each policy month.</summary>
    public IEnumerable<(int Month, double Years)> ByMonth()
    {
        for (var month = (int)From; month < To; month++)
            yield return (month, (Math.Min(To, month + 1) - Math.Max(From, month)) / 12);
    }
}

/// <summary>
/// A risk group's exposure and lapses by policy month, in each of the last two years. A lapse is
/// exposed to the end of its year, so that lapses over exposure is a yearly chance, and so that a
/// year's own lapses do not change its mix.
/// </summary>
internal sealed class YearOnYearExperience
{
    // Less than this is what rounding leaves of no exposure.
    private const double LeastYears = 1e-9;

    private readonly DurationClock _clock;
    private readonly Pair _completion;
    private readonly Dictionary<int, (Pair Years, Pair Lapses)> _byMonth = [];

    /// <param name="completion">Of the lapses of each year, for those still to be reported.</param>
    public YearOnYearExperience(IEnumerable<Cohort> cohorts, DurationClock clock, Pair completion)
    {
        _clock = clock;
        _completion = completion;
        foreach (var cohort in cohorts)
        {
            var previous = Add(cohort, yearsBack: 1, into: new Pair(1, 0));
            var current = Add(cohort, yearsBack: 0, into: new Pair(0, 1));
            if (previous.Policies + current.Policies > 0)
                Stays.Add((previous, current));
        }
    }

    /// <summary>Those of each cohort that began each year.</summary>
    public List<(Stay Previous, Stay Current)> Stays { get; } = [];

    /// <summary>The months with exposure in either year.</summary>
    public IEnumerable<(int Month, Pair Years, Pair Lapses)> Months()
    {
        foreach (var (month, (years, lapses)) in _byMonth)
        {
            var isExposed = new Pair(
                years.Previous > LeastYears ? 1 : 0,
                years.Current > LeastYears ? 1 : 0
            );
            if (isExposed != default)
                yield return (month, years * isExposed, lapses * isExposed * _completion);
        }
    }

    /// <param name="into">1 for the year that is being counted, and 0 for the other.</param>
    private Stay Add(Cohort cohort, int yearsBack, Pair into)
    {
        var observedFrom = cohort.Key.JoinedAfter is null
            ? _clock.ObservationStart
            : cohort.MeanObservedFrom;
        var from = Math.Max(
            DurationOn(observedFrom, cohort),
            DurationAtEndOf(yearsBack + 1, cohort)
        );
        var to = DurationAtEndOf(yearsBack, cohort);
        if (to <= from)
            return default;

        var starters = cohort.Entered.Count;
        foreach (var exits in cohort.Exits)
        {
            if (exits.Kind.IsBeforeObservation || exits.Period / 12 > yearsBack)
                starters -= exits.Count;
            else if (exits.Period / 12 < yearsBack)
                continue;
            else if (exits.AreLapses)
                Add(
                    Math.Clamp(exits.Lifetime, (int)from, (int)Math.Ceiling(to) - 1),
                    years: 0,
                    exits.Count,
                    into
                );
            else
                Add(new Stay(Math.Clamp(exits.MeanMonths, from, to), to, -exits.Count), into);
        }
        foreach (var moves in cohort.Moves)
        {
            if (moves.Month <= from)
                starters -= moves.Count;
            else
                Add(new Stay(moves.Month, to, -moves.Count), into);
        }

        var stay = new Stay(from, to, starters);
        Add(stay, into);
        return stay;
    }

    private void Add(Stay stay, Pair into)
    {
        if (stay.Policies == 0 || stay.To <= stay.From)
            return;
        foreach (var (month, years) in stay.ByMonth())
            Add(month, stay.Policies * years, lapses: 0, into);
    }

    private void Add(int month, double years, double lapses, Pair into)
    {
        var sums = _byMonth.GetValueOrDefault(month);
        _byMonth[month] = (
            sums.Years + into * new Pair(years, years),
            sums.Lapses + into * new Pair(lapses, lapses)
        );
    }

    private double DurationAtEndOf(int yearsBack, Cohort cohort) =>
        DurationOn(Days.Of(_clock.EndOf(12 * yearsBack)) + 1 - _clock.Lag, cohort);

    private static double DurationOn(int day, Cohort cohort) =>
        Days.PeriodsBetween(cohort.MeanStart, Math.Max(cohort.MeanStart, day), 1);
}
