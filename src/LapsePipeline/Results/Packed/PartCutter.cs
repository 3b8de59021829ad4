using Dapper;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Results.Packed;

/// <summary>
/// Cuts one table's rows into parts. A part that the run before has too, value for value, points to
/// that run's rows. The rows of any other wait here until they are saved.
/// </summary>
internal sealed class PartCutter
{
    private const int MostRowsInPart = 2_000;

    private readonly SqliteConnection _connection;
    private readonly ResultTable _table;
    private readonly RowMap _map;
    private readonly Labels _labels;
    private readonly List<Part> _parts;

    // Places in the row: of each part column, or −1 if the table lacks it; and of the others.
    private readonly int[] _keyColumns;
    private readonly int[] _ownColumns;
    private readonly bool[] _isLabel;

    // By digest, the first row of each part of the run before.
    private readonly Dictionary<UInt128, long> _earlierParts = [];

    private readonly SqlValue[] _row;

    private SqlValue[] _keys = [];

    // Each row has a cell for each own column.
    private readonly CellBuffer _cells = new();
    private readonly long _firstRowOfRun;
    private long _firstUnsavedRow;

    /// <param name="parts">Each part is added to these as it is closed.</param>
    public PartCutter(
        SqliteConnection connection,
        ResultTable table,
        Labels labels,
        List<Part> parts
    )
    {
        _connection = connection;
        _table = table;
        _map = table.Map;
        _labels = labels;
        _parts = parts;

        var columns = _map.Columns;
        _keyColumns = Array.ConvertAll(PackedLayout.PartColumns, key =>
            Array.IndexOf(columns, key)
        );
        _ownColumns = [.. Enumerable.Range(0, columns.Length).Except(_keyColumns)];
        _isLabel = Array.ConvertAll(columns, PackedLayout.IsLabel);
        _row = new SqlValue[columns.Length];
        _firstRowOfRun = connection.ExecuteScalar<long>(
            $"SELECT coalesce(max(row_id), 0) + 1 FROM {PackedLayout.RowsOf(table)}"
        );
        _firstUnsavedRow = _firstRowOfRun;

        using var earlier = connection.ExecuteReader(
            Resources.Query("results/last_parts"),
            new { table = table.Name }
        );
        while (earlier.Read())
            _earlierParts[BitConverter.ToUInt128((byte[])earlier[0])] = earlier.GetInt64(1);
    }

    /// <summary>Those of whole parts.</summary>
    public int UnsavedCells => _cells.Closed;

    private int OpenRows => _cells.Open / _ownColumns.Length;

    private long FirstOpenRow => _firstUnsavedRow + _cells.Closed / _ownColumns.Length;

    /// <returns>Whether it began a new part.</returns>
    public bool Add(object row)
    {
        _map.Write(row, _row);
        var beginsPart = _keys.Length == 0 || !HasKeysOfOpenPart() || OpenRows == MostRowsInPart;
        if (beginsPart)
        {
            ClosePart();
            _keys = Array.ConvertAll(_keyColumns, column => column < 0 ? default : _row[column]);
        }

        foreach (var column in _ownColumns)
            _cells.Add(AsStored(column));
        return beginsPart;
    }

    public void ClosePart()
    {
        if (OpenRows == 0)
            return;

        var digest = _cells.DigestOfOpenPart();
        var isShared = _earlierParts.TryGetValue(digest, out var sharedRow);
        _parts.Add(new Part(_table, _keys, isShared ? sharedRow : FirstOpenRow, OpenRows, digest));
        if (isShared)
            _cells.DropOpenPart();
        else
            _cells.KeepOpenPart();
    }

    /// <summary>Within the caller's transaction, which may be rolled back and repeated.</summary>
    public void Save()
    {
        var width = _ownColumns.Length;
        var columns = string.Join(", ", _ownColumns.Select(column => _map.Columns[column]));

        // SQLite numbers the rows itself, from the last that it has.
        using var insert = new TableInsert(
            _connection,
            $"{PackedLayout.RowsOf(_table)} ({columns})",
            width
        );
        _cells.WriteClosed(insert, width);
    }

    /// <summary>
    /// After the last <see cref="Save"/>: whether the table has just the rows that the parts point
    /// to. It has, unless something wrote to it without the writer's lock.
    /// </summary>
    public bool FindsItsRows()
    {
        var (rows, lastRow) = _connection.QuerySingle<(long, long?)>(
            $"SELECT count(*), max(row_id) FROM {PackedLayout.RowsOf(_table)} "
                + $"WHERE row_id >= {_firstRowOfRun}"
        );
        return rows == FirstOpenRow - _firstRowOfRun && (rows == 0 || lastRow == FirstOpenRow - 1);
    }

    public void NoteSaved()
    {
        _firstUnsavedRow = FirstOpenRow;
        _cells.DropClosed();
    }

    private SqlValue AsStored(int column) =>
        _isLabel[column] && _row[column].Content is string label
            ? SqlValue.Of(_labels.IdOf(label))
            : _row[column];

    private bool HasKeysOfOpenPart()
    {
        for (var key = 0; key < _keyColumns.Length; key++)
        {
            if (
                _keyColumns[key] >= 0
                && !Equals(_keys[key].Content, _row[_keyColumns[key]].Content)
            )
                return false;
        }

        return true;
    }
}
