namespace LapsePipeline.Grouping;

/// <summary>What a tally keeps, which depends on the study.</summary>
/// <param name="ExposureMonths">The entry months that share one record of exposure: 12, or 1 if a model has entry_month as a term.</param>
internal sealed record TallyShape(int CutOff, int FollowUps, bool HasAmounts, int ExposureMonths);

/// <summary>The policies with one combination of levels, by entry month.</summary>
internal sealed class RiskCell(int[] codes, TallyShape shape)
{
    private readonly int _lastMonth = Days.Month(shape.CutOff);
    private readonly Dictionary<int, Exposure> _exposures = [];

    // Counted back from the cut-off's month.
    private EntryMonth?[] _months = [];

    /// <summary>While counting, a code for each segment column and factor. In a segment, a level for each factor, or −1 if missing.</summary>
    public int[] Codes { get; } = codes;

    /// <summary>The oldest first.</summary>
    public IEnumerable<EntryMonth> Months => Enumerable.Reverse(_months).OfType<EntryMonth>();

    public IEnumerable<Exposure> Exposures => _exposures.Values.OrderBy(exposure => exposure.EntryMonth);

    public EntryMonth For(int month) => (uint)(_lastMonth - month) < (uint)_months.Length && _months[_lastMonth - month] is { } known ? known : Start(month);

    public void Absorb(RiskCell other)
    {
        foreach (var month in other.Months) For(month.Month).Absorb(month);
        foreach (var (period, exposure) in other._exposures) _exposures[period].Absorb(exposure);
    }

    /// <summary>The same counts under other codes.</summary>
    public RiskCell As(int[] levels)
    {
        var cell = new RiskCell(levels, shape) { _months = _months };
        foreach (var (period, exposure) in _exposures) cell._exposures[period] = exposure;
        return cell;
    }

    private EntryMonth Start(int month)
    {
        if (_lastMonth - month >= _months.Length) Array.Resize(ref _months, _lastMonth - month + 12);
        var period = month - month % shape.ExposureMonths;
        if (!_exposures.TryGetValue(period, out var exposure)) _exposures[period] = exposure = new Exposure(period, _lastMonth / 12 - month / 12 + 2, shape.HasAmounts);
        return _months[_lastMonth - month] = new EntryMonth(month, exposure, shape.FollowUps);
    }
}
