namespace LapsePipeline.Survival;

internal enum IntervalKind
{
    Estimable,

    /// <summary>No group has a lapse: the hazard is zero.</summary>
    NoLapses,

    /// <summary>No group has a survivor: the hazard is infinite, and the curve stops before it.</summary>
    NoSurvivors,
}

/// <summary>One group's counts in one interval.</summary>
internal readonly record struct GridCell(double[] Effects, Cell Cell);

/// <param name="Index">Its place among the estimable intervals, or −1.</param>
internal sealed record GridInterval(double From, double To, IntervalKind Kind, int Index, GridCell[] Cells)
{
    public double Lapses => Cells.Sum(cell => cell.Cell.Lapses);
}

/// <summary>A life table turned on its side: for each interval, the groups at risk in it.</summary>
internal sealed class IntervalGrid
{
    public IntervalGrid(Design design)
    {
        var intervals = new List<GridInterval>();
        var cells = design.Groups.SelectMany(group =>
        {
            var effects = design.Effects(group.Levels);
            return group.Cells.Select(cell => new GridCell(effects, cell));
        });
        var index = 0;
        foreach (var interval in cells.GroupBy(cell => (cell.Cell.From, cell.Cell.To)).OrderBy(interval => interval.Key))
        {
            var kind = !interval.Any(cell => cell.Cell.Lapses > 0) ? IntervalKind.NoLapses
                : !interval.Any(cell => cell.Cell.Survivors > 0) ? IntervalKind.NoSurvivors
                : IntervalKind.Estimable;
            intervals.Add(new GridInterval(interval.Key.From, interval.Key.To, kind, kind == IntervalKind.Estimable ? index++ : -1, [.. interval]));
        }

        All = intervals;
        Estimable = [.. intervals.Where(interval => interval.Kind == IntervalKind.Estimable)];
    }

    public IReadOnlyList<GridInterval> All { get; }

    public IReadOnlyList<GridInterval> Estimable { get; }

    /// <summary>Effects at zero, then ln(−ln p) of each interval's pooled rate.</summary>
    public double[] Start(int effects) =>
        [.. new double[effects], .. Estimable.Select(interval => Math.Log(-Accurate.Log1P(-interval.Lapses / interval.Cells.Sum(cell => cell.Cell.Exposed))))];

    /// <summary>The baseline for parameters laid out as in <see cref="Start"/>.</summary>
    public BaselineStep[] Steps() =>
        [.. All.Where(interval => interval.Kind != IntervalKind.NoSurvivors).Select(interval => new BaselineStep(interval.From, interval.To, interval.Index, interval.Index < 0 ? 0 : 1))];
}
