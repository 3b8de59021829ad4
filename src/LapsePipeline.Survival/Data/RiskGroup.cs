namespace LapsePipeline.Survival;

/// <summary>Contributes Lapses · ln q + Survivors · ln(1 − q), with q = 1 − S(To)/S(From).</summary>
internal readonly record struct Cell(double From, double To, double Lapses, double Survivors)
{
    public double Exposed => Lapses + Survivors;
}

/// <summary>The data of one combination of levels, pooled: every kind of observation reduces to cells and exact lapse times.</summary>
internal sealed class RiskGroup(int[] levels)
{
    private readonly Dictionary<(double From, double To), (double Lapses, double Survivors)> _cells = [];
    private readonly Dictionary<double, double> _exactLapses = [];

    public int[] Levels { get; } = levels;

    public double Policies { get; set; }

    /// <summary>The life tables as they were added: the independent samples of the Wald statistic.</summary>
    public List<LifeTableRow[]> Tables { get; } = [];

    public void AddCell(double from, double to, double lapses, double survivors)
    {
        if (lapses + survivors == 0) return;
        ref var cell = ref System.Runtime.InteropServices.CollectionsMarshal.GetValueRefOrAddDefault(_cells, (from, to), out _);
        cell = (cell.Lapses + lapses, cell.Survivors + survivors);
    }

    public void AddExactLapses(double time, double count) => _exactLapses[time] = _exactLapses.GetValueOrDefault(time) + count;

    /// <summary>Sorted, so that a fit does not depend on the order in which data arrived.</summary>
    public PooledGroup Pool()
    {
        var cells = _cells.Select(pair => new Cell(pair.Key.From, pair.Key.To, pair.Value.Lapses, pair.Value.Survivors)).ToArray();
        Array.Sort(cells, (a, b) => a.From != b.From ? a.From.CompareTo(b.From) : a.To.CompareTo(b.To));
        var times = _exactLapses.Keys.ToArray();
        Array.Sort(times);
        return new PooledGroup(Levels, Policies, cells, times, Array.ConvertAll(times, time => _exactLapses[time]), [.. Tables]);
    }
}

internal sealed record PooledGroup(int[] Levels, double Policies, Cell[] Cells, double[] ExactTimes, double[] ExactCounts, LifeTableRow[][] Tables)
{
    public double Lapses { get; } = Cells.Sum(cell => cell.Lapses) + ExactCounts.Sum();

    public bool HasSurvivors { get; } = Array.Exists(Cells, cell => cell.Survivors > 0);

    public bool LapsesAfterFirstInterval { get; } = ExactTimes.Length > 0 || Array.Exists(Cells, cell => cell.From > 0 && cell.Lapses > 0);
}
