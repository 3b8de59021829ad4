using LapsePipeline.Grouping.Exposures;

namespace LapsePipeline.Grouping;

/// <summary>The counts of the policies with one combination of levels, by entry month.</summary>
/// <param name="lastMonth">The month of the cut-off.</param>
internal sealed class RiskCell(int lastMonth, int followUps)
{
    // Counted back from the last month, while counting goes on.
    private EntryMonth?[] _byAge = [];

    /// <summary>The oldest first. It is empty until the cell is sealed.</summary>
    public EntryMonth[] Months { get; private set; } = [];

    public Exposure Exposure { get; } = new();

    public EntryMonth For(int month)
    {
        var age = lastMonth - month;
        if (age >= _byAge.Length)
            Array.Resize(ref _byAge, age + 12);
        return _byAge[age] ??= new EntryMonth(month, followUps);
    }

    /// <param name="other">One that is not sealed.</param>
    public void Absorb(RiskCell other)
    {
        foreach (var month in other._byAge.OfType<EntryMonth>())
            For(month.Month).Absorb(month);
        Exposure.Absorb(other.Exposure);
    }

    /// <summary>Ends the counting, and lets go of what only that needed.</summary>
    public void Seal()
    {
        Months = [.. _byAge.OfType<EntryMonth>()];
        Array.Reverse(Months);
        _byAge = [];
        foreach (var month in Months)
            Array.ForEach(month.Cohorts, cohort => cohort.Seal());
    }
}
