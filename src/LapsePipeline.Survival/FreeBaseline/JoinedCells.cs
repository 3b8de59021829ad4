namespace LapsePipeline.Survival;

/// <summary>
/// One group's cells over a run of intervals that has a lapse and a survivor, so that its
/// ln(−ln p̂) is finite. Mostly the run is a single interval.
/// </summary>
internal sealed record JoinedCells(double[] Effects, List<JoinedCells.Part> Parts)
{
    public static List<JoinedCells> Of(Design design, IntervalGrid grid) =>
        [.. design.Groups.SelectMany(group => OfGroup(group, design.Effects(group.Profile), grid))];

    /// <summary>
    /// An interval without a lapse joins the next, or at the end the previous. A group stops before
    /// an interval that nobody survives.
    /// </summary>
    private static List<JoinedCells> OfGroup(PooledGroup group, double[] effects, IntervalGrid grid)
    {
        var joined = new List<JoinedCells>();
        var waiting = new List<Part>();
        foreach (var cell in group.Cells.TakeWhile(cell => cell.Survivors > 0))
        {
            var interval = grid.Estimable.FirstOrDefault(interval => interval.From == cell.From);
            if (interval is null)
                continue;

            waiting.Add(new Part(interval.Index, cell));
            if (cell.Lapses == 0)
                continue;

            joined.Add(new JoinedCells(effects, waiting));
            waiting = [];
        }

        joined.LastOrDefault()?.Parts.AddRange(waiting);
        return joined;
    }

    /// <param name="Interval">Its place among the estimable intervals.</param>
    public readonly record struct Part(int Interval, IntervalCounts Cell);
}
