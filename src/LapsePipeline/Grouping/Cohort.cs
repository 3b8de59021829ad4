using LapsePipeline.Grouping.Counting;

namespace LapsePipeline.Grouping;

/// <summary>
/// Policies in force at the cut-off, with the sums of their durations and amounts.
/// </summary>
internal readonly record struct InForce(long Policies, double Months, double Amount)
{
    public double MeanDuration => Months / Policies;

    public static InForce operator +(InForce a, InForce b) =>
        new(a.Policies + b.Policies, a.Months + b.Months, a.Amount + b.Amount);
}

/// <summary>
/// The policies that left a risk cell for another as a policy month opened, less those that came.
/// Where both cells are in one group the two cancel, so a move changes only the tables that show
/// it.
/// </summary>
/// <param name="Period">The last that they spent wholly in the old cell.</param>
internal readonly record struct Moves(int Month, int Period, Weight Away)
{
    public long Count => (long)Away.Count;
}

/// <summary>
/// Policies of one entry month that could be observed through the same policy months, and when they
/// left. Every table of a run is added up from cohorts, at its own cut-off or an earlier one.
/// </summary>
internal sealed class Cohort(CohortKey key)
{
    private ExitTotals? _counting;
    private ExitTotals? _countingMoves;

    // Over every episode here, whether or not it began here.
    private long _episodes;
    private long _sumOfStarts;
    private long _sumOfFirstDays;

    public CohortKey Key { get; } = key;

    /// <summary>All that began at these levels, whatever became of them.</summary>
    public Weight Entered { get; private set; }

    public long Policies => (long)Entered.Count;

    /// <summary>The day from which their durations count, on average.</summary>
    public int MeanStart => (int)Math.Round((double)_sumOfStarts / _episodes);

    /// <summary>The day from which they were observed, on average.</summary>
    public int MeanObservedFrom => (int)Math.Round((double)_sumOfFirstDays / _episodes);

    public InForce InForce { get; set; }

    /// <summary>
    /// Those up to the cut-off, the earliest period first. It is empty until the cohort is sealed.
    /// </summary>
    public Exits[] Exits { get; private set; } = [];

    /// <summary>Likewise. There are none unless a factor can change.</summary>
    public Moves[] Moves { get; private set; } = [];

    public static IEnumerable<Cohort> In(IEnumerable<EntryMonth> months)
    {
        foreach (var month in months)
        {
            foreach (var cohort in month.Cohorts)
                yield return cohort;
        }
    }

    /// <param name="entered">Those of the episodes that are a policy's first.</param>
    public void AddEpisodes(Entry entry, long episodes, in Weight entered)
    {
        Entered += entered;
        _episodes += episodes;
        _sumOfStarts += entry.Start * episodes;
        _sumOfFirstDays += entry.ObservedFrom * episodes;
    }

    // They are added up as exits are, under a status that no exit has.
    public void AddMoves(in Moves moves)
    {
        var kind = ExitKind.Of(
            moves.Period,
            moves.Month,
            PolicyStatus.InForce,
            isOnAnniversary: false,
            isBeforeObservation: false
        );
        (_countingMoves ??= new ExitTotals()).Add(
            new Exits(kind, new ExitSums(moves.Away, Months: 0))
        );
    }

    public void AddExits(in Exits exits) => (_counting ??= new ExitTotals()).Add(exits);

    public void Absorb(Cohort other)
    {
        Entered += other.Entered;
        _episodes += other._episodes;
        _sumOfStarts += other._sumOfStarts;
        _sumOfFirstDays += other._sumOfFirstDays;
        InForce += other.InForce;
        if (other._counting is not null)
            (_counting ??= new ExitTotals()).Absorb(other._counting);
        if (other._countingMoves is not null)
            (_countingMoves ??= new ExitTotals()).Absorb(other._countingMoves);
    }

    public void Seal()
    {
        Exits = _counting?.EarliestFirst() ?? Exits;
        if (_countingMoves?.EarliestFirst() is { } moves)
            Moves = Array.ConvertAll(moves, move => new Moves(
                move.Lifetime,
                move.Period,
                move.Weight
            ));
        _counting = null;
        _countingMoves = null;
    }
}
