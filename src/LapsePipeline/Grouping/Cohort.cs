using System.Runtime.InteropServices;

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
    // A study of many segments has a million cohorts, with an exit or two each.
    private Dictionary<ExitKind, ExitSums>? _sums;
    private Exits[]? _exits;
    private long _sumOfStarts;

    public CohortKey Key { get; } = key;

    /// <summary>All that began, whatever became of them.</summary>
    public Weight Entered { get; private set; }

    public long Policies => (long)Entered.Count;

    /// <summary>The day from which their durations count, on average.</summary>
    public int MeanStart => (int)Math.Round(_sumOfStarts / Entered.Count);

    public InForce InForce { get; set; }

    /// <summary>
    /// Those up to the cut-off, the earliest period first. Ask once counting is over.
    /// </summary>
    public Exits[] Exits => _exits ??= SortedExits();

    public void AddEntries(int start, in Weight weight)
    {
        Entered += weight;
        _sumOfStarts += start * (long)weight.Count;
    }

    public void AddExits(ExitKind kind, in ExitSums sums)
    {
        _sums ??= [];
        CollectionsMarshal.GetValueRefOrAddDefault(_sums, kind, out _) += sums;
    }

    public void Absorb(Cohort other)
    {
        Entered += other.Entered;
        _sumOfStarts += other._sumOfStarts;
        InForce += other.InForce;
        if (other._sums is null)
            return;

        foreach (var (kind, sums) in other._sums)
            AddExits(kind, sums);
    }

    private Exits[] SortedExits()
    {
        if (_sums is null)
            return [];

        Exits[] exits = [.. _sums.Select(pair => new Exits(pair.Key, pair.Value))];
        Array.Sort(exits, (a, b) => b.Kind.Order.CompareTo(a.Kind.Order));
        return exits;
    }
}
