using LapsePipeline.Grouping.Levels;

namespace LapsePipeline.Grouping.Counting;

/// <param name="Codes">From the <see cref="LevelCoder"/> of each segment column and factor.</param>
internal sealed record CodedCell(int[] Codes, CellTally Tally);

/// <summary>
/// Finds the cell of a combination of codes, through a tree with a tier for each.
/// </summary>
internal sealed class CellIndex(BatchCounter counter)
{
    private readonly Node _root = new();
    private readonly List<CodedCell> _cells = [];

    /// <summary>In the order in which they were first asked for.</summary>
    public IReadOnlyList<CodedCell> Cells => _cells;

    public CellTally For(ReadOnlySpan<int> codes)
    {
        var node = _root;
        foreach (var code in codes)
            node = node.Child(code);
        return node.Cell ??= NewCell(codes.ToArray());
    }

    private CellTally NewCell(int[] codes)
    {
        if (_cells.Count == Limits.RiskCells)
        {
            throw LapseException.Usage(
                $"Study.SegmentBy and Study.Factors give more than {Limits.RiskCells:N0} "
                    + "combinations, which is the limit. Use fewer factors or wider bands."
            );
        }

        var cell = new CellTally(counter);
        _cells.Add(new CodedCell(codes, cell));
        return cell;
    }

    private sealed class Node
    {
        private Node?[] _children = [];

        public CellTally? Cell { get; set; }

        public Node Child(int code)
        {
            if (code >= _children.Length)
                Array.Resize(ref _children, code * 2 + 2);
            return _children[code] ??= new Node();
        }
    }
}
