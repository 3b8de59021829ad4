using System.Diagnostics;

namespace LapsePipeline.Store.Files;

/// <summary>
/// An exclusive lock that the operating system frees when its process dies. A note beside it says
/// who holds it.
/// </summary>
internal sealed class ProcessLock : IDisposable
{
    // Someone who only looks holds the lock for an instant, so even no patience waits this long.
    private const int GraceMilliseconds = 100;
    private const int RetryMilliseconds = 50;

    // How each system says that another process has the file locked.
    private const int WouldBlockOnLinux = 11;
    private const int WouldBlockOnMacOS = 35;
    private const int SharingViolationOnWindows = unchecked((int)0x80070020);

    private const string UnknownHolder = "another process";

    private readonly FileStream _file;

    private ProcessLock(FileStream file) => _file = file;

    private static string ThisUser => $"on {Environment.MachineName} as {Environment.UserName},";

    /// <param name="onWait">
    /// Called once, with a description of the holder, if there is a wait.
    /// </param>
    public static ProcessLock Acquire(
        string path,
        string purpose,
        TimeSpan patience,
        Action<string>? onWait,
        CancellationToken cancellation
    )
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".");
        var waited = Stopwatch.StartNew();
        while (true)
        {
            if (TryOpen(path, FileMode.OpenOrCreate, FileAccess.ReadWrite) is { } file)
                return Hold(file, path, purpose);

            if (waited.ElapsedMilliseconds > GraceMilliseconds)
            {
                if (waited.Elapsed >= patience)
                    throw Busy(path, patience);

                onWait?.Invoke(Holder(path));
                onWait = null;
            }

            cancellation.WaitHandle.WaitOne(RetryMilliseconds);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>Null if the lock is free.</summary>
    public static string? HeldBy(string path)
    {
        if (!File.Exists(path))
            return null;

        using var file = TryOpen(path, FileMode.Open, FileAccess.Read);
        return file is null ? Holder(path) : null;
    }

    /// <summary>Whether this user of this machine holds the lock, or was the last to.</summary>
    public static bool WasTakenByThisUser(string path) =>
        Holder(path).Contains(ThisUser, StringComparison.Ordinal);

    /// <summary>What taking the lock writes to.</summary>
    public static string[] Files(string path) => [path, NotePath(path)];

    public static bool MeansLocked(IOException error) =>
        error.HResult is WouldBlockOnLinux or WouldBlockOnMacOS or SharingViolationOnWindows;

    public void Dispose() => _file.Dispose();

    /// <summary>Null if someone else has the file locked.</summary>
    private static FileStream? TryOpen(string path, FileMode mode, FileAccess access)
    {
        var share = access == FileAccess.Read ? FileShare.Read : FileShare.None;
        try
        {
            return new FileStream(path, mode, access, share);
        }
        catch (IOException error) when (MeansLocked(error))
        {
            return null;
        }
    }

    private static ProcessLock Hold(FileStream file, string path, string purpose)
    {
        try
        {
            var process = $"process {Environment.ProcessId} {ThisUser}";
            var since = $"{DateTime.UtcNow:yyyy-MM-dd HH:mm:ss} UTC";
            File.WriteAllText(NotePath(path), $"'{purpose}' ({process} since {since})");
            return new ProcessLock(file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private static string Holder(string path)
    {
        try
        {
            var note = File.ReadAllText(NotePath(path));
            return note.Length > 0 ? note : UnknownHolder;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return UnknownHolder;
        }
    }

    private static string NotePath(string path) => path + ".txt";

    private static LapseException Busy(string path, TimeSpan patience) =>
        new(
            ExitCode.Busy,
            $"Busy: {Holder(path)} holds {path}. Gave up after {patience.TotalSeconds:0.#} s. "
                + "Try again later, or raise Worker.LockWaitSeconds."
        );
}
