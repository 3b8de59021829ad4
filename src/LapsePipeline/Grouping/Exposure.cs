namespace LapsePipeline.Grouping;

/// <summary>A risk cell's years of exposure, and the lapses in them, on three bases.</summary>
internal sealed class Exposure
{
    /// <summary>The first policy year is 0.</summary>
    public YearTotals ByPolicyYear { get; } = new();

    /// <summary>The same, in the policy years that could be observed from start to end.</summary>
    public YearTotals ByCompleteYear { get; } = new();

    /// <summary>Counted back: the cut-off's calendar year is 0, and the one before it 1.</summary>
    public YearTotals ByCalendarYear { get; } = new();

    public void Absorb(Exposure other)
    {
        ByPolicyYear.Absorb(other.ByPolicyYear);
        ByCompleteYear.Absorb(other.ByCompleteYear);
        ByCalendarYear.Absorb(other.ByCalendarYear);
    }
}
