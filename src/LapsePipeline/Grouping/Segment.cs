using LapsePipeline.Grouping.Counting;
using LapsePipeline.Grouping.Exposures;
using LapsePipeline.Survival;

namespace LapsePipeline.Grouping;

/// <summary>One combination of levels within a segment.</summary>
/// <param name="levels">Of each of the study's own factors, or <see cref="Level.Missing"/>.</param>
internal sealed class SegmentCell(int[] levels, CellTally tally, ReferenceTable? reference)
{
    private EntryMonth[]? _months;
    private Exposure? _exposure;
    private SegmentCell? _atEntry;

    public int[] Levels { get; } = levels;

    public CellTally Tally { get; } = tally;

    /// <summary>The reference table's rates for these policies, if it has any.</summary>
    public ReferenceTable? Reference { get; } = reference;

    /// <summary>
    /// The oldest first. They are counted afresh each time, unless they are kept.
    /// </summary>
    public EntryMonth[] Months => _months ?? Tally.CountAfresh().Months;

    /// <summary>Likewise.</summary>
    public Exposure Exposure => _exposure ?? Tally.CountAfresh().Exposure;

    /// <summary>
    /// The whole lives of the policies that began at these levels, wherever they went.
    /// </summary>
    public SegmentCell AtEntry =>
        Tally.AtEntry is not { } entrants
            ? this
            : _atEntry ?? new SegmentCell(Levels, entrants, Reference);

    /// <summary>Counts the policies that still wait, and keeps the counts at hand.</summary>
    public void CountAndKeep(bool withExposure)
    {
        var counts = Tally.CountAfresh();
        _months = counts.Months;
        _exposure = withExposure ? counts.Exposure : null;
        if (Tally.AtEntry is null)
            return;

        _atEntry = AtEntry;
        _atEntry.CountAndKeep(withExposure: false);
    }
}

/// <summary>The policies with one value of each segment column, or all of them.</summary>
internal sealed record Segment(string Label, SegmentCell[] Cells)
{
    public const string All = "all";
    public const int MonthsBetweenBacktests = 12;

    /// <summary>Of each segment column. "all" has none.</summary>
    public int[] Levels { get; init; } = [];

    /// <summary>
    /// In a back-test, how many months before the run's cut-off the segment is seen.
    /// </summary>
    public int MonthsBack { get; init; }

    public bool IsBacktest => MonthsBack > 0;

    /// <summary>With each policy at the levels that it began with.</summary>
    public SegmentCell[] CellsAtEntry() => Array.ConvertAll(Cells, cell => cell.AtEntry);

    public IEnumerable<EntryMonth> Months => Cells.SelectMany(cell => cell.Months);

    /// <summary>
    /// A copy whose counts are at hand for as long as it lives. Those of "all" always are.
    /// </summary>
    public Segment Counted()
    {
        if (Label == All)
            return this;

        var cells = Array.ConvertAll(Cells, cell => new SegmentCell(
            cell.Levels,
            cell.Tally,
            cell.Reference
        ));
        Array.ForEach(cells, cell => cell.CountAndKeep(withExposure: true));
        return this with { Cells = cells };
    }
}
