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
    private readonly RowMap _map;
    private readonly SqlValue[] _values;
    private readonly SqlValue[] _bound;

    /// <param name="target">A table that has the map's columns, and no others.</param>
    public TableInsert(SqliteConnection connection, string target, RowMap map)
    {
        _database = connection.Handle!;
        _map = map;
        _values = new SqlValue[map.Columns.Length];
        _bound = new SqlValue[map.Columns.Length];

        var placeholders = string.Join(", ", map.Columns.Select(_ => "?"));
        Check(
            raw.sqlite3_prepare_v2(
                _database,
                $"INSERT INTO {target} VALUES ({placeholders})",
                out _statement
            )
        );
    }

    public void Execute(object row)
    {
        _map.Write(row, _values);
        for (var column = 0; column < _values.Length; column++)
        {
            if (_values[column].IsSameAs(_bound[column]))
                continue;

            Check(Bind(column + 1, _values[column]));
            _bound[column] = _values[column];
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
