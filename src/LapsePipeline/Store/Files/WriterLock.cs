namespace LapsePipeline.Store.Files;

/// <summary>
/// What makes a process the one writer: the lock of its data directory and, where results have a
/// directory of their own, the lock of that too. Two data directories may name the same one.
/// </summary>
internal sealed class WriterLock(ProcessLock ofData, ProcessLock? ofResults) : IDisposable
{
    /// <param name="onWait">Told who holds a lock that has to be waited for.</param>
    public static WriterLock Acquire(
        DataDirectory data,
        string purpose,
        TimeSpan patience,
        Action<string> onWait,
        CancellationToken cancellation
    )
    {
        ProcessLock Take(string path) =>
            ProcessLock.Acquire(path, purpose, patience, onWait, cancellation);

        var ofData = Take(data.WriterLock);
        try
        {
            return new WriterLock(ofData, data.ResultsLock is { } path ? Take(path) : null);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The results' directory cannot be written. A load or a backup has no need to.
            return new WriterLock(ofData, ofResults: null);
        }
        catch
        {
            ofData.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        ofResults?.Dispose();
        ofData.Dispose();
    }
}
