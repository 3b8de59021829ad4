using LapsePipeline.Settings;
using LapsePipeline.Store.Files;

namespace LapsePipeline.Store;

/// <summary>
/// Where each file lives. Results may have a directory of their own, to be shared without the
/// policies.
/// </summary>
internal sealed class DataDirectory(LapseSettings settings)
{
    public string Root { get; } = settings.DataDirectory;

    /// <summary>See <see cref="OfBackup"/>.</summary>
    public bool IsBackup { get; private init; }

    public string ResultsRoot => SeparateResults ?? Root;

    public string Policies => Path.Combine(Root, "policies.db");

    public string Results => Path.Combine(ResultsRoot, "results.db");

    public string Report => Path.Combine(ResultsRoot, "report.html");

    public string Staging => Path.Combine(Root, "staging.db");

    public string WorkerState => Path.Combine(Root, "worker.json");

    public string Outbox => Path.Combine(Root, "outbox");

    public string MirrorRecord => Path.Combine(Root, "published.json");

    public string WriterLock => Path.Combine(Root, IsBackup ? "backup.lock" : "writer.lock");

    /// <summary>Null if the results are in this directory, and so under its lock.</summary>
    public string? ResultsLock =>
        SeparateResults is { } directory ? Path.Combine(directory, ".results.lock") : null;

    public string WorkerLock => Path.Combine(Root, "worker.lock");

    private string? SeparateResults => IsBackup ? null : settings.Worker.ResultsDirectory;

    /// <summary>
    /// A backup has its own results.db, whatever Worker.ResultsDirectory says. It is known by that,
    /// and by having no writer.lock. Null for any other directory.
    /// </summary>
    public static DataDirectory? OfBackup(LapseSettings settings)
    {
        var backup = new DataDirectory(settings) { IsBackup = true };
        var hasHadWriter = File.Exists(new DataDirectory(settings).WriterLock);
        return File.Exists(backup.Results) && !hasHadWriter ? backup : null;
    }

    /// <summary>For commands that only read, and so may be given a backup.</summary>
    public static DataDirectory ForReading(LapseSettings settings) =>
        OfBackup(settings) ?? new DataDirectory(settings);

    public bool CanReadPolicies()
    {
        try
        {
            using var connection = Database.Policies.OpenExisting(Policies);
            return connection is not null;
        }
        catch (LapseException fault) when (Faults.IsDenial(fault))
        {
            return false;
        }
    }
}
