namespace LapsePipeline.Intake.Formats;

/// <summary>
/// Cells of one column that are merged. Rows are numbered as the spreadsheet does.
/// </summary>
internal readonly record struct MergedRange(int Column, long FirstRow, long LastRow);

/// <summary>
/// Gives every row of a merged cell its value, which a workbook stores in the first alone. pandas
/// writes a grouped column in that way.
/// </summary>
internal sealed class MergedCells(IEnumerable<MergedRange> ranges)
{
    private readonly Queue<MergedRange> _ahead = new(ranges.OrderBy(range => range.FirstRow));
    private readonly List<(MergedRange Range, SheetCell Value)> _open = [];

    /// <summary>Call it for each row in turn, with that row's cells.</summary>
    public void Fill(long row, SheetCell?[] cells, Func<int, SheetCell> read)
    {
        _open.RemoveAll(merged => merged.Range.LastRow < row);
        while (_ahead.TryPeek(out var next) && next.FirstRow <= row)
        {
            if (_ahead.Dequeue().FirstRow == row)
                _open.Add((next, read(next.Column)));
        }

        foreach (var (range, value) in _open.Where(merged => merged.Range.Column < cells.Length))
            cells[range.Column] = value;
    }
}
