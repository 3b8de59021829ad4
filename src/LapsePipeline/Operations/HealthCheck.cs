using LapsePipeline.Settings;
using LapsePipeline.Store;
using LapsePipeline.Store.Files;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Operations;

/// <summary>
/// What 'status --check' adds to the status: it reads the databases through, and tries a write
/// wherever the worker must make one.
/// </summary>
internal sealed class HealthCheck(CancellationToken cancellation)
{
    private const int TrialBytes = 4096;

    /// <summary>Of a larger policies.db, only what is in use is read.</summary>
    public long WholePoliciesBytes { get; init; } = 1L << 30;

    /// <summary>Lower, since its rows are small and a run must wait for the read.</summary>
    public long WholeResultsBytes { get; init; } = 128L << 20;

    public void ReadThrough(Database kind, SqliteConnection connection, string path)
    {
        var integrity = new Integrity(connection, path, cancellation);
        var limit = kind == Database.Policies ? WholePoliciesBytes : WholeResultsBytes;
        if (new FileInfo(path).Length <= limit)
            integrity.CheckWhole(kind);
        else
            integrity.CheckInUse(kind);
    }

    /// <summary>
    /// Only the user who does the writing can tell; for anyone else there are none. Call it with
    /// no database open, since closing a file drops this process's SQLite locks on it.
    /// </summary>
    public static List<string> WriteProblems(LapseSettings settings, DataDirectory data)
    {
        var hasWorker = File.Exists(data.WorkerLock);
        if (!ProcessLock.WasTakenByThisUser(hasWorker ? data.WorkerLock : data.WriterLock))
            return [];

        List<string> directories = [data.Root, data.ResultsRoot];
        List<string> files = [data.Results, .. ProcessLock.Files(data.WriterLock)];
        if (settings.Source.Kind == SourceKind.Local)
        {
            files.Add(data.Policies);
            if (hasWorker)
                directories.AddRange(Inbox.Directories(settings.Worker.Inbox));
        }

        string?[] problems =
        [
            .. directories.Distinct().Select(directory => Problem(directory, TryDirectory)),
            .. files.Where(File.Exists).Select(file => Problem(file, TryFile)),
        ];
        return [.. problems.OfType<string>()];
    }

    private static string? Problem(string place, Action<string> tryWriting)
    {
        try
        {
            tryWriting(place);
            return null;
        }
        catch (UnauthorizedAccessException)
        {
            return Faults.CannotWrite(place).Message;
        }
        catch (IOException error)
        {
            return ProcessLock.MeansLocked(error) ? null : Faults.Explain(error, place)?.Message;
        }
    }

    private static void TryFile(string path) =>
        File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite).Dispose();

    // A place that is not there yet will be made in the nearest directory that is.
    private static void TryDirectory(string place)
    {
        var directory = new DirectoryInfo(place);
        while (!Path.Exists(directory.FullName) && directory.Parent is { } parent)
            directory = parent;

        var path = Path.Combine(directory.FullName, $".health-{Guid.NewGuid():N}");
        using var trial = PrivateFile.Create(path, FileOptions.DeleteOnClose);
        trial.Write(new byte[TrialBytes]);
    }
}
