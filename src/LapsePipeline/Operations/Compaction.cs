using Dapper;
using LapsePipeline.Results;
using LapsePipeline.Results.Packed;
using LapsePipeline.Running;
using LapsePipeline.Store.Files;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Operations;

internal sealed record CompactedFile(string File, long BytesBefore, long BytesAfter);

/// <summary>
/// Gives back the pages that retention and reverts have freed. Each database is rebuilt in one
/// transaction. The caller holds the writer's lock.
/// </summary>
/// <param name="notify">Told of waits.</param>
internal sealed class Compaction(
    Pipeline pipeline,
    Action<string> notify,
    CancellationToken cancellation
)
{
    public List<CompactedFile> Run()
    {
        CompactedFile?[] files =
        [
            Compact(Database.Results, pipeline.Data.Results),
            Compact(Database.Policies, pipeline.Data.Policies),
        ];
        return [.. files.OfType<CompactedFile>()];
    }

    private static long BytesOf(SqliteConnection connection) =>
        connection.ExecuteScalar<long>("PRAGMA page_count")
        * connection.ExecuteScalar<long>("PRAGMA page_size");

    private CompactedFile? Compact(Database kind, string path)
    {
        using var connection = kind.OpenExisting(path);
        if (connection is null)
            return null;

        var before = BytesOf(connection);
        try
        {
            var patience = pipeline.Settings.Worker.ReaderWaitSeconds;
            var writer = new ExclusiveWriter(connection, patience, notify);
            if (kind == Database.Results)
                new LooseRows(connection, writer, cancellation).DeleteWithLabels();
            writer.Compact(cancellation);
            connection.Execute("PRAGMA wal_checkpoint(TRUNCATE)");
        }
        catch (SqliteException error)
            when (Faults.Explain(
                    error,
                    $"{path}, or to its copy in the temporary directory (SQLITE_TMPDIR says where)"
                )
                    is { } fault
            )
        {
            throw fault;
        }

        return new CompactedFile(path, before, BytesOf(connection));
    }
}
