using System.Diagnostics;
using Dapper;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace LapsePipeline.Results;

/// <summary>
/// Runs a transaction on results.db once its readers have finished. A writer that waits inside
/// SQLite shuts new readers out, so this waits there for a moment only and lets go between tries.
/// </summary>
/// <param name="notify">Told once when a reader makes a write wait.</param>
internal sealed class ExclusiveWriter(
    SqliteConnection connection,
    double patienceSeconds,
    Action<string> notify
)
{
    private const int WaitInsideMilliseconds = 400;
    private const int WaitOutsideMilliseconds = 250;

    public static void RollBackIfOpen(SqliteConnection connection)
    {
        if (raw.sqlite3_get_autocommit(connection.Handle) == 0)
            raw.sqlite3_exec(connection.Handle, "ROLLBACK");
    }

    /// <summary>Readers are shut out from its start to its end.</summary>
    public void Write(Action write, CancellationToken cancellation)
    {
        connection.Execute("PRAGMA main.cache_size = -16384; PRAGMA cache_spill = ON");
        WhenFree("BEGIN EXCLUSIVE", cancellation);
        try
        {
            write();
            connection.Execute("COMMIT");
        }
        catch (SqliteException error)
            when (Faults.Explain(error, connection.DataSource) is { } fault)
        {
            throw fault;
        }
        finally
        {
            RollBackIfOpen(connection);
        }
    }

    /// <summary>
    /// Makes the changes in memory while readers go on, and shuts them out only to put the pages on
    /// disk. If a reader stays too long for that, it starts again as <see cref="Write"/>.
    /// </summary>
    public void WriteBesideReaders(Action write, CancellationToken cancellation)
    {
        connection.Execute("PRAGMA cache_spill = OFF");
        try
        {
            if (Try("BEGIN IMMEDIATE"))
            {
                write();
                if (Try("COMMIT"))
                    return;
            }
        }
        catch (SqliteException error)
            when (Faults.Explain(error, connection.DataSource) is { } fault)
        {
            throw fault;
        }
        finally
        {
            RollBackIfOpen(connection);
        }

        Write(write, cancellation);
    }

    /// <summary>Rebuilds the file without its free pages. Readers are shut out meanwhile.</summary>
    public void Compact(CancellationToken cancellation) => WhenFree("VACUUM", cancellation);

    private void WhenFree(string statement, CancellationToken cancellation)
    {
        var waited = Stopwatch.StartNew();
        for (var attempt = 0; !Try(statement); attempt++)
        {
            if (waited.Elapsed.TotalSeconds >= patienceSeconds)
            {
                throw new LapseException(
                    ExitCode.Busy,
                    $"Another program has kept {connection.DataSource} locked for "
                        + $"{patienceSeconds:0} s. End its transaction and run again, or raise "
                        + "Worker.ReaderWaitSeconds."
                );
            }

            if (attempt == 1)
                notify($"Waiting for another program to finish reading {connection.DataSource}");
            cancellation.WaitHandle.WaitOne(WaitOutsideMilliseconds);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>False if another program's lock stood in the way.</summary>
    private bool Try(string statement)
    {
        raw.sqlite3_busy_timeout(connection.Handle, WaitInsideMilliseconds);
        var code = raw.sqlite3_exec(connection.Handle, statement);
        if (code != raw.SQLITE_BUSY)
            SqliteException.ThrowExceptionForRC(code, connection.Handle);
        raw.sqlite3_busy_timeout(connection.Handle, 0);
        return code == raw.SQLITE_OK;
    }
}
