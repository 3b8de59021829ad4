namespace LapsePipeline.Store.Files;

/// <summary>
/// Carries out writes on another thread, one at a time and in order. None follows one that failed,
/// and its fault comes out of a later call.
/// </summary>
internal sealed class WriteQueue : IDisposable
{
    private const int MostWaiting = 16;

    private readonly Queue<Task> _waiting = new();
    private Task _last = Task.CompletedTask;

    public void Add(Action write)
    {
        if (_waiting.Count == MostWaiting)
            WaitFor(_waiting.Dequeue());

        _last = _last.ContinueWith(WriteAfter, TaskScheduler.Default);
        _waiting.Enqueue(_last);

        void WriteAfter(Task earlier)
        {
            WaitFor(earlier);
            write();
        }
    }

    /// <summary>Waits until everything has been written.</summary>
    public void Finish() => WaitFor(_last);

    // Unlike Finish, this never throws, so it cannot hide the fault that is ending the work.
    public void Dispose() => Task.WaitAny(_last);

    private static void WaitFor(Task write) => write.GetAwaiter().GetResult();
}
