using System.Diagnostics;

namespace LapsePipeline.Store;

/// <summary>An exclusive lock that the operating system frees when its process dies. A note beside it says who holds it.</summary>
internal sealed class ProcessLock : IDisposable
{
    private readonly FileStream _file;

    private ProcessLock(FileStream file) => _file = file;

    /// <param name="onWait">Called once, with a description of the holder, if there is a wait.</param>
    public static ProcessLock Acquire(string path, string purpose, TimeSpan patience, Action<string>? onWait, CancellationToken cancellation)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".");
        var waited = Stopwatch.StartNew();
        while (true)
        {
            if (TryOpen(path, FileMode.OpenOrCreate, FileAccess.ReadWrite) is { } file)
            {
                try
                {
                    File.WriteAllText(path + ".txt", $"'{purpose}' (process {Environment.ProcessId} on {Environment.MachineName}, since {DateTime.UtcNow:yyyy-MM-dd HH:mm:ss} UTC)");
                    return new ProcessLock(file);
                }
                catch
                {
                    file.Dispose();
                    throw;
                }
            }

            // Someone who only looks holds the lock for an instant, so even no patience allows a second try.
            if (waited.Elapsed >= patience && waited.ElapsedMilliseconds > 100)
                throw new LapseException(ExitCode.Busy, $"Busy: {Holder(path)} holds {path}. Gave up after {patience.TotalSeconds:0.#} s. Try again later, or raise Worker.LockWaitSeconds.");
            if (waited.ElapsedMilliseconds > 100)
            {
                onWait?.Invoke(Holder(path));
                onWait = null;
            }

            cancellation.WaitHandle.WaitOne(50);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>Null if the lock is free.</summary>
    public static string? HeldBy(string path)
    {
        if (!File.Exists(path)) return null;
        using var file = TryOpen(path, FileMode.Open, FileAccess.Read);
        return file is null ? Holder(path) : null;
    }

    public void Dispose() => _file.Dispose();

    private static FileStream? TryOpen(string path, FileMode mode, FileAccess access)
    {
        try
        {
            return new FileStream(path, mode, access, access == FileAccess.Read ? FileShare.Read : FileShare.None);
        }
        catch (IOException error) when (error.HResult is 11 or 35 or unchecked((int)0x80070020))
        {
            // Would block on Linux and macOS; sharing violation on Windows.
            return null;
        }
    }

    private static string Holder(string path)
    {
        try
        {
            return File.ReadAllText(path + ".txt") is { Length: > 0 } note ? note : "another process";
        }
        catch (IOException)
        {
            return "another process";
        }
    }
}
