namespace LapsePipeline.Grouping;

/// <summary>The counts of the policies with one combination of levels, by entry month.</summary>
internal sealed class RiskCell(TallyShape shape)
{
    private readonly int _lastMonth = shape.LastMonth;

    // Counted back from the cut-off's month.
    private EntryMonth?[] _months = [];

    /// <summary>The oldest first.</summary>
    public IEnumerable<EntryMonth> Months => Enumerable.Reverse(_months).OfType<EntryMonth>();

    public Exposure Exposure { get; } = new();

    public EntryMonth For(int month)
    {
        var age = _lastMonth - month;
        if (age >= _months.Length)
            Array.Resize(ref _months, age + 12);
        return _months[age] ??= new EntryMonth(month, shape.FollowUps);
    }

    public void Absorb(RiskCell other)
    {
        foreach (var month in other.Months)
            For(month.Month).Absorb(month);
        Exposure.Absorb(other.Exposure);
    }
}
