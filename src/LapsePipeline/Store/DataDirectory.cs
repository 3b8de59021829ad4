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

    public string ResultsRoot { get; private init; } =
        settings.Worker.ResultsDirectory ?? settings.DataDirectory;

    public string Policies => Path.Combine(Root, "policies.db");

    public string Results => Path.Combine(ResultsRoot, "results.db");

    public string Report => Path.Combine(ResultsRoot, "report.html");

    public string Staging => Path.Combine(Root, "staging.db");

    public string WorkerState => Path.Combine(Root, "worker.json");

    public string Outbox => Path.Combine(Root, "outbox");

    public string MirrorRecord => Path.Combine(Root, "published.json");

    public string WriterLock => Path.Combine(Root, "writer.lock");

    public string WorkerLock => Path.Combine(Root, "worker.lock");

    /// <summary>
    /// For commands that only read. A backup has its own results.db, whatever
    /// Worker.ResultsDirectory says, and is known by this: no writer has ever locked it.
    /// </summary>
    public static DataDirectory ForReading(LapseSettings settings)
    {
        var backup = new DataDirectory(settings) { ResultsRoot = settings.DataDirectory };
        var isBackup = File.Exists(backup.Results) && !File.Exists(backup.WriterLock);
        return isBackup ? backup : new DataDirectory(settings);
    }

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
