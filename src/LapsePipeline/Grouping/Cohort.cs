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
/// Policies of one entry month that could be observed through the same policy months, and when they
/// left. Every table of a run is added up from cohorts, at its own cut-off or an earlier one.
/// </summary>
internal sealed class Cohort(CohortKey key)
{
    private ExitTotals? _counting;
    private long _sumOfStarts;

    public CohortKey Key { get; } = key;

    /// <summary>All that began, whatever became of them.</summary>
    public Weight Entered { get; private set; }

    public long Policies => (long)Entered.Count;

    /// <summary>The day from which their durations count, on average.</summary>
    public int MeanStart => (int)Math.Round(_sumOfStarts / Entered.Count);

    public InForce InForce { get; set; }

    /// <summary>
    /// Those up to the cut-off, the earliest period first. It is empty until the cohort is sealed.
    /// </summary>
    public Exits[] Exits { get; private set; } = [];

    public static IEnumerable<Cohort> In(IEnumerable<EntryMonth> months)
    {
        foreach (var month in months)
        {
            foreach (var cohort in month.Cohorts)
                yield return cohort;
        }
    }

    public void AddEntries(int start, in Weight weight)
    {
        Entered += weight;
        _sumOfStarts += start * (long)weight.Count;
    }

    public void AddExits(in Exits exits) => (_counting ??= new ExitTotals()).Add(exits);

    public void Absorb(Cohort other)
    {
        Entered += other.Entered;
        _sumOfStarts += other._sumOfStarts;
        InForce += other.InForce;
        if (other._counting is null)
            return;

        foreach (var exits in other._counting.All)
            AddExits(exits);
    }

    public void Seal()
    {
        Exits = _counting?.EarliestFirst() ?? Exits;
        _counting = null;
    }
}
