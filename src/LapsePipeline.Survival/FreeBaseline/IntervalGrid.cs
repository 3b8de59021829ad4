namespace LapsePipeline.Survival;

/// <summary>A life table turned on its side: for each interval, the groups at risk in it.</summary>
internal sealed class IntervalGrid
{
    private IntervalGrid(List<GridInterval> intervals)
    {
        All = intervals;
        Estimable = intervals.FindAll(interval => interval.Kind == IntervalKind.Estimable);
    }

    /// <summary>In order of time.</summary>
    public IReadOnlyList<GridInterval> All { get; }

    public IReadOnlyList<GridInterval> Estimable { get; }

    /// <summary>Intervals overlap where the life tables do not share their boundaries.</summary>
    public bool HasOverlap => All.Zip(All.Skip(1)).Any(pair => pair.Second.From < pair.First.To);

    public static IntervalGrid Of(Design design)
    {
        var cellsByInterval = design
            .Groups.SelectMany(group => CellsOf(group, design.Effects(group.Profile)))
            .GroupBy(cell => (cell.Counts.From, cell.Counts.To))
            .OrderBy(cells => cells.Key);

        var intervals = new List<GridInterval>();
        var estimable = 0;
        foreach (var cells in cellsByInterval)
        {
            var kind = KindOf(cells);
            var index = kind == IntervalKind.Estimable ? estimable : GridInterval.NoIndex;
            intervals.Add(new GridInterval(cells.Key.From, cells.Key.To, kind, index, [.. cells]));
            if (kind == IntervalKind.Estimable)
                estimable++;
        }

        return new IntervalGrid(intervals);
    }

    /// <summary>Effects at zero, then ln(−ln p) of each interval's pooled rate.</summary>
    public double[] Start(int effects) =>
        [.. new double[effects], .. Estimable.Select(interval => interval.PooledLogHazard)];

    /// <summary>The baseline for parameters laid out as in <see cref="Start"/>.</summary>
    public BaselineStep[] Steps() =>
        [.. All.Where(interval => interval.Kind != IntervalKind.NoSurvivors).Select(StepOf)];

    private static IEnumerable<GridCell> CellsOf(PooledGroup group, double[] effects) =>
        group.Cells.Select(cell => new GridCell(effects, cell));

    private static IntervalKind KindOf(IEnumerable<GridCell> cells)
    {
        if (!cells.Any(cell => cell.Counts.Lapses > 0))
            return IntervalKind.NoLapses;
        if (!cells.Any(cell => cell.Counts.Survivors > 0))
            return IntervalKind.NoSurvivors;

        return IntervalKind.Estimable;
    }

    private static BaselineStep StepOf(GridInterval interval)
    {
        var scale = interval.Kind == IntervalKind.NoLapses ? 0 : 1;
        return new BaselineStep(interval.From, interval.To, interval.Index, scale);
    }
}
