using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace LapsePipeline.Results;

/// <summary>
/// A prepared INSERT of one kind of row. For speed it goes below ADO.NET, and binds only the values
/// that differ from the row before.
/// </summary>
internal sealed class TableInsert : IDisposable
{
    private readonly sqlite3 _database;
    private readonly sqlite3_stmt _statement;
    private readonly SqlValue[] _bound;

    /// <param name="target">A table, with a list of its columns unless it has just so many.</param>
    public TableInsert(SqliteConnection connection, string target, int columns)
    {
        _database = connection.Handle!;
        _bound = new SqlValue[columns];
        var placeholders = string.Join(", ", Enumerable.Repeat("?", columns));
        Check(
            raw.sqlite3_prepare_v2(
                _database,
                $"INSERT INTO {target} VALUES ({placeholders})",
                out _statement
            )
        );
    }

    public void Execute(ReadOnlySpan<SqlValue> values)
    {
        for (var column = 0; column < values.Length; column++)
        {
            if (values[column].IsSameAs(_bound[column]))
                continue;

            Check(Bind(column + 1, values[column]));
            _bound[column] = values[column];
        }

        Check(raw.sqlite3_step(_statement));
        raw.sqlite3_reset(_statement);
    }

    public void Dispose() => _statement.Dispose();

    private int Bind(int parameter, in SqlValue value) =>
        value.Kind switch
        {
            SqlKind.Real => raw.sqlite3_bind_double(_statement, parameter, value.Real),
            SqlKind.Integer => raw.sqlite3_bind_int64(_statement, parameter, value.Bits),
            SqlKind.Text => raw.sqlite3_bind_text(_statement, parameter, (string?)value.Content),
            SqlKind.Blob => raw.sqlite3_bind_blob(_statement, parameter, (byte[]?)value.Content),
            _ => raw.sqlite3_bind_null(_statement, parameter),
        };

    private void Check(int code)
    {
        if (code is not (raw.SQLITE_OK or raw.SQLITE_DONE))
            SqliteException.ThrowExceptionForRC(code, _database);
    }
}
