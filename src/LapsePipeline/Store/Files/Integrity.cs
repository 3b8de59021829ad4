using Dapper;
using LapsePipeline.Store.Blocks;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Store.Files;

/// <summary>Reads a database through, and throws <see cref="Faults.Damaged"/> if it is.</summary>
/// <param name="path">The file to name, which for a copy is its original.</param>
internal sealed class Integrity(
    SqliteConnection connection,
    string path,
    CancellationToken cancellation
)
{
    private const string Sound = "ok";

    /// <summary>Every page, and every block of policies, past and present.</summary>
    public void CheckWhole(Database kind)
    {
        using var snapshot = connection.BeginTransaction(deferred: true);
        CheckPages("1");
        if (kind != Database.Policies)
            return;

        CheckBook();
        CheckBlocks(BlockTable.Revisions);
    }

    /// <summary>What the next load or run needs. Its cost does not grow with history.</summary>
    public void CheckInUse(Database kind)
    {
        using var snapshot = connection.BeginTransaction(deferred: true);
        foreach (var table in connection.Query<string>(Resources.Query("policies/list_tables")))
        {
            // The check of sqlite_schema covers the list of free pages too.
            if (
                table
                is "sqlite_schema"
                    or "versions"
                    or "loads"
                    or "stored_columns"
                    or "runs"
                    or "parts"
            )
                CheckPages(table);
            else
                ReadLastRow(table);
        }

        if (kind == Database.Policies)
            CheckBook();
    }

    /// <param name="scope">A table, or for the whole file the number of faults to stop at.</param>
    private void CheckPages(string scope)
    {
        if (connection.ExecuteScalar<string>($"PRAGMA quick_check({scope})") != Sound)
            throw Faults.Damaged(path);
    }

    // New rows are written after it.
    private void ReadLastRow(string table)
    {
        var quoted = table.Replace("\"", "\"\"", StringComparison.Ordinal);
        connection.ExecuteScalar($"SELECT max(rowid) FROM \"{quoted}\"");
    }

    private void CheckBook()
    {
        var blocks = CheckBlocks(BlockTable.Current);
        if (blocks == 0 && new PolicyStore(connection).Book().Policies > 0)
            throw Faults.Damaged(path);
    }

    // SQLite cannot see inside a block of policies. Reading one tests its checksum.
    private int CheckBlocks(string name)
    {
        var table = new BlockTable(connection, name);
        var entries = table.List();
        try
        {
            foreach (var entry in entries)
            {
                cancellation.ThrowIfCancellationRequested();
                table.Read(entry);
            }
        }
        catch (LapseException)
        {
            throw Faults.Damaged(path);
        }

        return entries.Count;
    }
}
