using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace LapsePipeline.Results;

/// <summary>Inserts one run's rows through prepared statements. A run of many segments has millions, so this goes below ADO.NET.</summary>
internal sealed class RowWriter(SqliteConnection connection, long runId) : IDisposable
{
    private readonly Dictionary<Type, (RowMap Map, sqlite3_stmt Statement)> _tables = [];

    public void Write(IResultRow row)
    {
        if (!_tables.TryGetValue(row.GetType(), out var table)) _tables[row.GetType()] = table = Prepare(RowMap.For(row.GetType()));
        var (values, statement) = (table.Map.Values(row), table.Statement);
        for (var i = 0; i < values.Length; i++)
            Check(values[i] switch
            {
                double number => raw.sqlite3_bind_double(statement, i + 1, number),
                long number => raw.sqlite3_bind_int64(statement, i + 1, number),
                string text => raw.sqlite3_bind_text(statement, i + 1, text),
                _ => raw.sqlite3_bind_null(statement, i + 1),
            });
        Check(raw.sqlite3_step(statement));
        raw.sqlite3_reset(statement);
    }

    public void Dispose()
    {
        foreach (var (_, statement) in _tables.Values) statement.Dispose();
    }

    private (RowMap, sqlite3_stmt) Prepare(RowMap map)
    {
        var sql = $"INSERT INTO {map.Table} (run_id, {string.Join(", ", map.Columns)}) VALUES ({runId}{string.Concat(map.Columns.Select(_ => ", ?"))})";
        Check(raw.sqlite3_prepare_v2(connection.Handle, sql, out var statement));
        return (map, statement);
    }

    private void Check(int code) => SqliteException.ThrowExceptionForRC(code, connection.Handle);
}
