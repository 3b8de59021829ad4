using Dapper;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Results.Packed;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace LapsePipeline.Results;

/// <summary>
/// A run's rows, written while readers go on using results.db and see none of them. The large tables
/// go to a <see cref="PackedRun"/>, and the small ones wait in a scratch database. That has no
/// indexes, and where the system allows no name either, so a kill leaves nothing of it.
/// </summary>
internal sealed class StagedRun : IDisposable
{
    // Without any journal, a full disk would leave a database too damaged to detach. One in memory
    // costs nothing, since new pages are not copied to it.
    private const string Setup = """
        PRAGMA staged.page_size = 65536;
        PRAGMA staged.journal_mode = MEMORY;
        PRAGMA staged.synchronous = OFF;
        PRAGMA staged.locking_mode = EXCLUSIVE;
        PRAGMA staged.cache_size = -8192;
        """;

    private const int RowsInTransaction = 2_000;

    private readonly SqliteConnection _connection;
    private readonly string _path;
    private readonly Dictionary<Type, TableInsert> _inserts = [];
    private readonly PackedRun _packed;

    /// <param name="path">A scratch file that only the holder of the writer's lock uses.</param>
    public StagedRun(
        ResultStore store,
        string path,
        ExclusiveWriter writer,
        CancellationToken cancellation
    )
    {
        _packed = new PackedRun(store.Connection, writer, cancellation);
        _connection = store.Connection;
        _path = path;
        File.Delete(path);
        PrivateFile.Reserve(path);
        _connection.Execute("ATTACH @path AS staged", new { path = Path.GetFullPath(path) });
        _connection.Execute(Setup);
        if (!OperatingSystem.IsWindows())
            File.Delete(path);
    }

    public long Bytes =>
        _connection.ExecuteScalar<long>("PRAGMA staged.page_count")
        * _connection.ExecuteScalar<long>("PRAGMA staged.page_size");

    public List<string> WarningCodes()
    {
        const string query = "SELECT DISTINCT code FROM staged.run_warnings ORDER BY code";
        return _inserts.ContainsKey(typeof(WarningRow))
            ? [.. _connection.Query<string>(query)]
            : [];
    }

    public void Add(IEnumerable<IResultRow> rows)
    {
        var small = new List<IResultRow>();
        foreach (var row in rows)
        {
            if (ResultTables.Of(row.GetType()) is { IsPacked: true } table)
                _packed.Add(table, row);
            else
                small.Add(row);

            if (_packed.IsFull)
                _packed.Save();
            if (small.Count == RowsInTransaction)
                Stage(small);
        }

        Stage(small);
    }

    /// <summary>Makes the rows the run's, within the caller's transaction.</summary>
    public void Publish(long runId, CancellationToken cancellation)
    {
        using var stopping = cancellation.Register(() => raw.sqlite3_interrupt(_connection.Handle));
        try
        {
            _packed.Publish(runId);
            foreach (var table in _inserts.Keys.Select(ResultTables.Of))
            {
                cancellation.ThrowIfCancellationRequested();
                var columns = string.Join(", ", table.Map.Columns);

                // With OR ROLLBACK, SQLite keeps no second journal for the statement alone.
                _connection.Execute(
                    $"INSERT OR ROLLBACK INTO main.{table.Name} (run_id, {columns}) "
                        + $"SELECT {runId}, * FROM staged.{table.Name}"
                );
            }
        }
        catch (SqliteException) when (cancellation.IsCancellationRequested)
        {
            throw new OperationCanceledException(cancellation);
        }
    }

    public void Dispose()
    {
        foreach (var insert in _inserts.Values)
            insert.Dispose();

        raw.sqlite3_exec(_connection.Handle, "DETACH staged");
        File.Delete(_path);
    }

    /// <summary>It leaves the list empty.</summary>
    private void Stage(List<IResultRow> rows)
    {
        _connection.Execute("BEGIN DEFERRED");
        try
        {
            foreach (var row in rows)
                InsertOf(row.GetType()).Execute(RowMap.For(row.GetType()).Cells(row));
            _connection.Execute("COMMIT");
            rows.Clear();
        }
        catch (SqliteException error) when (Faults.Explain(error, _path) is { } fault)
        {
            throw fault;
        }
        finally
        {
            ExclusiveWriter.RollBackIfOpen(_connection);
        }
    }

    private TableInsert InsertOf(Type rowType)
    {
        if (_inserts.TryGetValue(rowType, out var insert))
            return insert;

        var table = ResultTables.Of(rowType);
        var target = $"staged.{table.Name}";
        _connection.Execute($"CREATE TABLE {target} ({string.Join(", ", table.Map.Columns)})");
        return _inserts[rowType] = new TableInsert(_connection, target, table.Map.Columns.Length);
    }
}
