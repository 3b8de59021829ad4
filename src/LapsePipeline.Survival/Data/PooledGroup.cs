namespace LapsePipeline.Survival;

/// <summary>A risk group as a fit reads it, with its cells and exact times in order.</summary>
/// <param name="ExactCounts">The lapses at each of the exact times.</param>
/// <param name="Tables">The life tables as they were added.</param>
internal sealed record PooledGroup(
    Profile Profile,
    double Policies,
    IntervalCounts[] Cells,
    double[] ExactTimes,
    double[] ExactCounts,
    LifeTableRow[][] Tables
)
{
    public int[] Levels => Profile.Levels;

    public double Lapses { get; } = Cells.Sum(cell => cell.Lapses) + ExactCounts.Sum();

    public bool HasSurvivors { get; } = Array.Exists(Cells, cell => cell.Survivors > 0);

    /// <summary>
    /// Whether any lapse may lie past the first time observed. One known only to precede month 24
    /// may, if other policies were seen at month 12.
    /// </summary>
    public static bool LapseAfterFirstInterval(PooledGroup[] groups)
    {
        if (groups.Any(group => group.ExactTimes.Length > 0))
            return true;

        var cells = groups.SelectMany(group => group.Cells);
        var firstEnd = cells.Min(cell => cell.To);
        return cells.Any(cell => cell.Lapses > 0 && (cell.From > 0 || cell.To > firstEnd));
    }
}
