using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace LapsePipeline.Store.Files;

/// <summary>
/// Turns the write-ahead log off while a large first load is merged. Through the log every block
/// would be written twice, so that readers could go on; but an empty store has nothing to read. A
/// rollback journal keeps the transaction whole, and new pages never go into it.
/// </summary>
internal sealed class DirectWriting : IDisposable
{
    private readonly SqliteConnection _connection;

    /// <summary>If another program has the store open, the log stays on.</summary>
    public DirectWriting(SqliteConnection connection)
    {
        _connection = connection;
        raw.sqlite3_exec(connection.Handle, "PRAGMA journal_mode = DELETE");
    }

    /// <summary>If this fails, or a kill comes first, the next load turns it on.</summary>
    public void Dispose() => raw.sqlite3_exec(_connection.Handle, "PRAGMA journal_mode = WAL");
}
