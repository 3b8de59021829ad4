using System.Data;
using Dapper;
using LapsePipeline.Results;

namespace LapsePipeline.Reporting.Exports;

/// <summary>One run's part of a result table, just as it is stored.</summary>
/// <param name="name">It goes into SQL, so only one of <see cref="Exporter.TableNames"/>.</param>
internal sealed class ExportedTable(
    ResultStore store,
    long runId,
    string name,
    CancellationToken cancellation
)
{
    public string Name { get; } = name;

    public List<Column> Columns()
    {
        var query = Resources.Query("results/export_columns");
        return [.. store.Connection.Query<Column>(query, new { table = Name })];
    }

    public long CountRows() =>
        store.Connection.ExecuteScalar<long>($"SELECT count(*) FROM {Name} WHERE run_id = {runId}");

    /// <summary>Read one at a time. Values are null, long, double or string.</summary>
    public IEnumerable<object?[]> Rows()
    {
        if (ResultTables.All.FirstOrDefault(table => table.Name == Name) is not { } table)
            return RowOfRun();

        return RunRows
            .Read(store.Connection, table, runId, wanted: [])
            .Select(object?[] (row) => [runId, .. ValuesOf(row)]);
    }

    private IEnumerable<object?[]> RowOfRun()
    {
        var query = Resources.Query("results/run");
        using var run = store.Connection.ExecuteReader(query, new { runId });
        while (run.Read())
            yield return ValuesOf(run);
        RunRows.RequireStillKept(store.Connection, runId);
    }

    private object?[] ValuesOf(IDataRecord row)
    {
        cancellation.ThrowIfCancellationRequested();
        var values = new object?[row.FieldCount];
        for (var i = 0; i < values.Length; i++)
            values[i] = row.IsDBNull(i) ? null : row.GetValue(i);
        return values;
    }

    public sealed record Column
    {
        public required string Name { get; init; }

        /// <summary>As declared. All but INTEGER and REAL are stored as text, even DATE.</summary>
        public required string Type { get; init; }
    }
}
