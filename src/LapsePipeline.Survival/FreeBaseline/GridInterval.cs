namespace LapsePipeline.Survival;

internal enum IntervalKind
{
    Estimable,

    /// <summary>No group has a lapse: the hazard is zero.</summary>
    NoLapses,

    /// <summary>
    /// No group has a survivor: the hazard is infinite, and the curve stops before it.
    /// </summary>
    NoSurvivors,
}

/// <summary>One group's row of the design, and its counts in one interval.</summary>
internal readonly record struct GridCell(double[] Effects, IntervalCounts Counts);

/// <summary>One interval, with every group that is at risk in it.</summary>
/// <param name="Index">Its place among the estimable intervals, or <see cref="NoIndex"/>.</param>
internal sealed record GridInterval(
    double From,
    double To,
    IntervalKind Kind,
    int Index,
    GridCell[] Cells
)
{
    public const int NoIndex = -1;

    public double Lapses => Cells.Sum(cell => cell.Counts.Lapses);

    public double Exposed => Cells.Sum(cell => cell.Counts.Exposed);

    /// <summary>ln(−ln p) of the rate of all groups together.</summary>
    public double PooledLogHazard => Math.Log(-Accurate.Log1P(-Lapses / Exposed));
}
