using System.Data.Common;
using Dapper;
using LapsePipeline.Results.Packed;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Results;

/// <summary>
/// Reads one run's rows of a table in the order in which they were written, which no view promises.
/// </summary>
internal static class RunRows
{
    private const string Segment = "segment";

    /// <param name="wanted">The value that each of some columns must have.</param>
    /// <returns>One reader, on each row in turn. It has the columns of the table's map.</returns>
    public static IEnumerable<DbDataReader> Read(
        SqliteConnection connection,
        ResultTable table,
        long runId,
        Dictionary<string, object> wanted
    )
    {
        foreach (var row in ReadBySegment(connection, table, runId, wanted))
            yield return row;
        RequireStillKept(connection, runId);
    }

    /// <summary>
    /// Readers hold no lock between their queries, so retention may delete their run. It goes all at
    /// once: if it is still there after a query, that query saw all of its rows.
    /// </summary>
    public static void RequireStillKept(SqliteConnection connection, long runId)
    {
        if (connection.ExecuteScalar<bool>($"SELECT count(*) FROM runs WHERE run_id = {runId}"))
            return;

        throw new LapseException(
            ExitCode.Busy,
            $"Run {runId} was deleted while it was being read, since a later run has taken its "
                + "place (Worker.KeepRuns). Repeat the command."
        );
    }

    private static IEnumerable<DbDataReader> ReadBySegment(
        SqliteConnection connection,
        ResultTable table,
        long runId,
        Dictionary<string, object> wanted
    )
    {
        // Parts are kept by segment, so one segment's come in order without being sorted.
        if (!table.IsPacked || wanted.ContainsKey(Segment))
            return ReadWhere(connection, table, runId, wanted);

        var segments = connection.Query<string>(
            Resources.Query("results/segments_in_parts"),
            new { table = table.Name, runId }
        );
        return segments.SelectMany(segment =>
            ReadWhere(connection, table, runId, new(wanted) { [Segment] = segment })
        );
    }

    private static IEnumerable<DbDataReader> ReadWhere(
        SqliteConnection connection,
        ResultTable table,
        long runId,
        Dictionary<string, object> wanted
    )
    {
        string ValueOf(string column) => table.IsPacked ? PackedLayout.ValueOf(column) : column;
        var values = string.Join(", ", table.Map.Columns.Select(ValueOf));
        var conditions =
            $"run_id = {runId}"
            + string.Concat(wanted.Keys.Select(column => $" AND {ValueOf(column)} = ${column}"));

        var packedRows = PackedLayout.RowsOf(table);
        using var command = connection.CreateCommand();
        command.CommandText = table.IsPacked
            ? $"""
                SELECT {values}
                FROM parts CROSS JOIN {packedRows} AS packed ON row_id BETWEEN first_row AND last_row
                WHERE result_table = '{table.Name}' AND {conditions}
                ORDER BY position, row_id
                """
            : $"SELECT {values} FROM {table.Name} WHERE {conditions} ORDER BY rowid";
        foreach (var (column, value) in wanted)
            command.Parameters.AddWithValue($"${column}", value);

        using var reader = command.ExecuteReader();
        while (reader.Read())
            yield return reader;
    }
}
