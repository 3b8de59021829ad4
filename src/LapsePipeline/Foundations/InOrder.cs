using System.Collections.Concurrent;

namespace LapsePipeline.Foundations;

/// <summary>
/// Works on several jobs at once, and gives what they make in the order of the jobs. A job waits
/// when it is far ahead of the reader, so memory does not grow with their number or their size.
/// </summary>
internal static class InOrder
{
    private const int PiecesAhead = 32;

    public static IEnumerable<T> Run<T>(
        IEnumerable<IEnumerable<T>> jobs,
        CancellationToken cancellation
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var waiting = jobs.GetEnumerator();
        var running = new Queue<Job<T>>();
        try
        {
            while (true)
            {
                while (running.Count < Environment.ProcessorCount && waiting.MoveNext())
                    running.Enqueue(Job<T>.Start(waiting.Current, stop.Token));
                if (!running.TryPeek(out var first))
                    yield break;

                foreach (var piece in first.Pieces.GetConsumingEnumerable(cancellation))
                    yield return piece;

                // A fault comes out as itself, so that its message reaches the user.
                running.Dequeue().Work.GetAwaiter().GetResult();
            }
        }
        finally
        {
            stop.Cancel();
            foreach (var job in running)
                Task.WaitAny([job.Work], CancellationToken.None);
        }
    }

    private sealed record Job<T>(BlockingCollection<T> Pieces, Task Work)
    {
        // On a thread of its own, since it may block.
        public static Job<T> Start(IEnumerable<T> source, CancellationToken cancellation)
        {
            var pieces = new BlockingCollection<T>(PiecesAhead);
            void Make()
            {
                try
                {
                    foreach (var piece in source)
                        pieces.Add(piece, cancellation);
                }
                finally
                {
                    pieces.CompleteAdding();
                }
            }

            var work = Task.Factory.StartNew(
                Make,
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
            return new Job<T>(pieces, work);
        }
    }
}
