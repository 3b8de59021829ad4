using LapsePipeline.Survival;

namespace LapsePipeline.Grouping;

/// <param name="Levels">Of each of the study's own factors, or <see cref="Level.Missing"/>.</param>
/// <param name="Reference">The reference table's rates for these policies, if it has any.</param>
internal sealed record SegmentCell(int[] Levels, RiskCell Counts, ReferenceTable? Reference);

/// <summary>The policies with one value of each segment column, or all of them.</summary>
internal sealed record Segment(string Label, SegmentCell[] Cells)
{
    public const string All = "all";

    /// <summary>
    /// In a replay, how many months before the run's cut-off the segment is seen.
    /// </summary>
    public int MonthsBack { get; init; }

    public bool IsReplay => MonthsBack > 0;

    public IEnumerable<EntryMonth> Months => Cells.SelectMany(cell => cell.Counts.Months);
}
