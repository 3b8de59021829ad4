using System.Runtime.InteropServices;

namespace LapsePipeline.Survival;

/// <summary>
/// The data of one combination of levels and values, pooled: every kind of observation reduces to
/// cells and exact lapse times.
/// </summary>
internal sealed class RiskGroup(Profile profile)
{
    private readonly Dictionary<(double From, double To), Counts> _cells = [];
    private readonly Dictionary<double, double> _exactLapses = [];

    // Kept as they were added, since they are the independent samples of the Wald statistic.
    private readonly List<LifeTableRow[]> _tables = [];

    public double Policies { get; private set; }

    public void AddLifeTable(double policies, IReadOnlyList<LifeTableRow> rows)
    {
        Policies += policies;

        LifeTableRow[] observed = [.. rows.Where(row => row.AtRisk > 0)];
        if (observed.Length > 0)
            _tables.Add(observed);
        foreach (var row in observed)
            AddCell(row.From, row.To, row.Lapses, Math.Max(0, row.Survivors));
    }

    /// <summary>A lifetime is a stretch survived, and then perhaps a lapse.</summary>
    public void Add(Lifetime lifetime)
    {
        var count = lifetime.Count;
        Policies += count;

        if (lifetime.Lower > lifetime.Entry)
            AddCell(lifetime.Entry, lifetime.Lower, lapses: 0, survivors: count);

        if (lifetime.Upper == lifetime.Lower)
            _exactLapses[lifetime.Lower] = _exactLapses.GetValueOrDefault(lifetime.Lower) + count;
        else if (double.IsFinite(lifetime.Upper))
            AddCell(lifetime.Lower, lifetime.Upper, lapses: count, survivors: 0);
    }

    /// <summary>Sorted, so that a fit does not depend on the order in which data arrived.</summary>
    public PooledGroup Pool()
    {
        var cells = _cells
            .Select(pair => new Cell(
                pair.Key.From,
                pair.Key.To,
                pair.Value.Lapses,
                pair.Value.Survivors
            ))
            .ToArray();
        Array.Sort(cells, ByStartThenEnd);

        var exactTimes = _exactLapses.Keys.ToArray();
        Array.Sort(exactTimes);
        var exactCounts = Array.ConvertAll(exactTimes, time => _exactLapses[time]);

        return new PooledGroup(profile, Policies, cells, exactTimes, exactCounts, [.. _tables]);
    }

    private void AddCell(double from, double to, double lapses, double survivors)
    {
        if (lapses + survivors == 0)
            return;

        ref var counts = ref CollectionsMarshal.GetValueRefOrAddDefault(_cells, (from, to), out _);
        counts = new Counts(counts.Lapses + lapses, counts.Survivors + survivors);
    }

    private static int ByStartThenEnd(Cell left, Cell right) =>
        left.From != right.From ? left.From.CompareTo(right.From) : left.To.CompareTo(right.To);

    private readonly record struct Counts(double Lapses, double Survivors);
}
