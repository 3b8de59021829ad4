using LapsePipeline.Store;
using LapsePipeline.Store.Files;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace LapsePipeline.Operations;

/// <summary>
/// Copies both databases. The caller holds the writer's lock, so the two belong together.
/// </summary>
internal static class Backup
{
    /// <returns>The files written. The directory can itself serve as a data directory.</returns>
    public static List<string> Take(
        DataDirectory data,
        string directory,
        CancellationToken cancellation
    )
    {
        Original[] originals =
        [
            new(Database.Policies, data.Policies),
            new(Database.Results, data.Results),
        ];
        RefuseToOverwrite(originals, directory);

        var copies = CopyAllOrNone(originals, directory, cancellation);
        if (copies.Count == 0)
        {
            throw LapseException.Usage(
                $"There is nothing to back up in {data.Root}. Check --data and --config."
            );
        }

        return copies;
    }

    private static void RefuseToOverwrite(Original[] originals, string directory)
    {
        var targets = originals.Select(original => original.PathIn(directory));
        if (targets.FirstOrDefault(File.Exists) is { } taken)
        {
            throw LapseException.Usage(
                $"{taken} already exists, and a backup never overwrites. Choose a new directory."
            );
        }
    }

    // No copy gets its real name until all of them have been checked.
    private static List<string> CopyAllOrNone(
        Original[] originals,
        string directory,
        CancellationToken cancellation
    )
    {
        var copies = new List<string>();
        try
        {
            foreach (var original in originals)
            {
                using var source = original.Kind.OpenExisting(original.File);
                if (source is null)
                    continue;

                var copy = original.PathIn(Directory.CreateDirectory(directory).FullName);
                copies.Add(copy);
                CopyAndCheck(original, source, Unfinished(copy), cancellation);
            }

            foreach (var copy in copies)
                File.Move(Unfinished(copy), copy);

            return copies;
        }
        finally
        {
            foreach (var copy in copies)
                File.Delete(Unfinished(copy));
        }
    }

    // A copy of a damaged file is no backup, so the copy is read through before it counts.
    private static void CopyAndCheck(
        Original original,
        SqliteConnection source,
        string path,
        CancellationToken cancellation
    )
    {
        File.Delete(path);
        original.Kind.Reserve(path);
        var target = new SqliteConnectionStringBuilder { DataSource = path, Pooling = false };
        try
        {
            using var copy = new SqliteConnection(target.ToString());
            copy.Open();
            source.BackupDatabase(copy);
            new Integrity(copy, original.File, cancellation).CheckWhole(original.Kind);
        }
        catch (SqliteException error) when (FaultOf(error, original, path) is { } fault)
        {
            throw fault;
        }
    }

    // Damage and locks lie in the original. Anything else, such as a full disk, is laid to the
    // target.
    private static LapseException? FaultOf(SqliteException error, Original original, string copy) =>
        error.SqliteErrorCode switch
        {
            raw.SQLITE_CORRUPT or raw.SQLITE_NOTADB or raw.SQLITE_ERROR => Faults.Damaged(
                original.File
            ),
            raw.SQLITE_BUSY => Faults.Explain(error, original.File),
            _ => Faults.Explain(error, Path.GetDirectoryName(copy) ?? copy),
        };

    private static string Unfinished(string copy) => copy + ".part";

    private sealed record Original(Database Kind, string File)
    {
        public string PathIn(string directory) => Path.Combine(directory, Path.GetFileName(File));
    }
}
