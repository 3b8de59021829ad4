using Microsoft.Data.Sqlite;

namespace LapsePipeline.Results.Packed;

/// <summary>
/// Writes a run's large tables straight into results.db, in many short transactions. No view shows
/// a row until a part points to it, and the parts are written last, with the run itself.
/// </summary>
internal sealed class PackedRun(
    SqliteConnection connection,
    ExclusiveWriter writer,
    CancellationToken cancellation
)
{
    // About 2 MB of the file, which readers wait for as it goes to disk.
    private const int CellsInTransaction = 400_000;

    private readonly Labels _labels = new(connection);
    private readonly Dictionary<Type, PartCutter> _cutters = [];
    private readonly List<Part> _parts = [];

    /// <summary>Whether there are enough to <see cref="Save"/>.</summary>
    public bool IsFull { get; private set; }

    public void Add(ResultTable table, object row)
    {
        if (!_cutters.TryGetValue(table.RowType, out var cutter))
            _cutters[table.RowType] = cutter = new PartCutter(connection, table, _labels, _parts);
        if (cutter.Add(row))
            IsFull = _cutters.Values.Sum(each => each.UnsavedCells) >= CellsInTransaction;
    }

    /// <summary>The rows of the parts so far, in a transaction of their own.</summary>
    public void Save()
    {
        writer.WriteBesideReaders(WriteRows, cancellation);
        _labels.NoteSaved();
        foreach (var cutter in _cutters.Values)
            cutter.NoteSaved();
        IsFull = false;
    }

    /// <summary>Writes the last rows, and every part, within the caller's transaction.</summary>
    public void Publish(long runId)
    {
        foreach (var cutter in _cutters.Values)
            cutter.ClosePart();
        WriteRows();
        if (!_cutters.Values.All(cutter => cutter.FindsItsRows()))
            throw ChangedMeanwhile();

        using var insert = new TableInsert(connection, "parts", Part.Columns);
        foreach (var (position, part) in _parts.Index())
            insert.Execute(part.Values(runId, position));
    }

    private LapseException ChangedMeanwhile() =>
        LapseException.Failed(
            $"Another program changed {connection.DataSource} while the run was being written, "
                + "so the run was not stored. Let only one data directory write to that file, "
                + "and run again."
        );

    private void WriteRows()
    {
        _labels.Save();
        foreach (var cutter in _cutters.Values)
            cutter.Save();
    }
}
