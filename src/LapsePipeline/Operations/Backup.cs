using Dapper;
using LapsePipeline.Store;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Operations;

/// <summary>Copies both databases. The caller holds the writer's lock, so the two belong together.</summary>
internal static class Backup
{
    /// <returns>The files written. The directory can itself serve as a data directory.</returns>
    public static List<string> Take(DataDirectory data, string directory, CancellationToken cancellation)
    {
        (Database Kind, string Path)[] sources = [(Database.Policies, data.Policies), (Database.Results, data.Results)];
        if (sources.Select(source => Path.Combine(directory, Path.GetFileName(source.Path))).FirstOrDefault(File.Exists) is { } taken)
            throw LapseException.Usage($"{taken} already exists, and a backup never overwrites. Choose a new directory.");

        var copies = new List<string>();
        try
        {
            foreach (var (kind, path) in sources)
            {
                using var source = kind.OpenExisting(path);
                if (source is null) continue;
                copies.Add(Path.Combine(Directory.CreateDirectory(directory).FullName, Path.GetFileName(path)));
                Copy(source, copies[^1] + ".part", kind == Database.Policies, cancellation);
            }

            foreach (var copy in copies) File.Move(copy + ".part", copy);
            return copies.Count > 0 ? copies : throw LapseException.Usage($"There is nothing to back up in {data.Root}. Check --data and --config.");
        }
        catch (SqliteException error) when (error.SqliteErrorCode is not (11 or 26) && Faults.Explain(error, directory) is { } explained)
        {
            throw explained;
        }
        finally
        {
            foreach (var copy in copies) File.Delete(copy + ".part");
        }
    }

    // A copy of a damaged file is no backup, so the copy is read through before it counts.
    private static void Copy(SqliteConnection source, string path, bool hasPolicies, CancellationToken cancellation)
    {
        File.Delete(path);
        using var copy = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ToString());
        copy.Open();
        source.BackupDatabase(copy);
        if (copy.ExecuteScalar<string>("PRAGMA quick_check(1)") != "ok") throw Faults.Damaged(source.DataSource);
        foreach (var table in hasPolicies ? [new BlockTable(copy, BlockTable.Current), new BlockTable(copy, BlockTable.Revisions)] : Array.Empty<BlockTable>())
            foreach (var entry in table.List())
            {
                cancellation.ThrowIfCancellationRequested();
                table.Read(entry);
            }
    }
}
