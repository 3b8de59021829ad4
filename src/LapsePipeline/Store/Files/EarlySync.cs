namespace LapsePipeline.Store.Files;

/// <summary>
/// Sends a long transaction's write-ahead log to the disk while it grows, so that the commit has
/// little left to wait for. It is still SQLite's own sync that makes the commit last.
/// </summary>
/// <param name="database">The path of the database, or empty for a temporary one.</param>
internal sealed class EarlySync(string database) : IDisposable
{
    private const int BytesBetweenSyncs = 16 << 20;

    private long _unsynced;
    private Task _syncing = Task.CompletedTask;

    public void Wrote(int bytes)
    {
        _unsynced += bytes;
        if (_unsynced < BytesBetweenSyncs || !_syncing.IsCompleted)
            return;

        Finish();
        _unsynced = 0;
        if (OperatingSystem.IsLinux() && File.Exists(database))
            _syncing = Task.Factory.StartNew(Sync, TaskCreationOptions.LongRunning);
    }

    /// <summary>Call it before the commit. It throws if the disk has failed.</summary>
    public void Finish() => _syncing.GetAwaiter().GetResult();

    public void Dispose() => Task.WaitAny(_syncing);

    // Closing a file drops all of this process's locks on it. SQLite has none on the log, but it
    // does on the database, which must never be opened like this.
    private void Sync()
    {
        var path = UnlockedDatabase.WalOf(database);
        if (!File.Exists(path))
            return;

        using var log = File.OpenHandle(path, share: FileShare.ReadWrite);
        RandomAccess.FlushToDisk(log);
    }
}
