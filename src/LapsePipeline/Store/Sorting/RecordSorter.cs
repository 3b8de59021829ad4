namespace LapsePipeline.Store.Sorting;

/// <summary>
/// Sorts any number of records by id in bounded memory. Full chunks are sorted on a second thread
/// and spilled to a file that has no name, so a crash leaves nothing behind.
/// </summary>
internal sealed class RecordSorter(
    string scratchDirectory,
    int chunkBytes = RecordSorter.DefaultChunkBytes
) : IDisposable
{
    private const int DefaultChunkBytes = 32 << 20;

    // Spilled chunks make up runs. They lie end to end, and run i goes from bound i to bound i + 1.
    private readonly List<long> _runBounds = [0];
    private Stream? _runs;
    private KeyRange? _lastSpilled;

    // Two chunks take turns: one fills while the other is spilled.
    private RecordChunk _filling = new(chunkBytes);
    private RecordChunk? _spare;
    private Task _inBackground = Task.CompletedTask;

    public void Add(PolicyRecord record)
    {
        _filling.Add(record);
        if (_filling.IsFull)
            StartSpill();
    }

    /// <summary>Everything added, in order of id and then of arrival. Call it once.</summary>
    public SortedRecords Finish()
    {
        WaitForSpill();

        // Records that fit in one chunk never touch the disk.
        _runs ??= new MemoryStream();
        Spill(_filling, _runs);

        // The merge that follows has no use for the chunks' memory.
        _filling = new RecordChunk(capacity: 0);
        _spare = null;

        return new SortedRecords(_runs, _runBounds);
    }

    /// <summary>
    /// Gives up the sorted records. A large file takes a while to free, so another thread does it.
    /// </summary>
    public void Release()
    {
        if (_runs is FileStream file)
            _inBackground = Task.Run(file.Dispose);
    }

    public void Dispose()
    {
        // Unlike Wait, this never throws, so it cannot hide the fault that is ending the load.
        Task.WaitAny(_inBackground);
        _runs?.Dispose();
    }

    private void StartSpill()
    {
        WaitForSpill();
        _runs ??= PrivateFile.Nameless(scratchDirectory);

        var runs = _runs;
        var full = _filling;
        _filling = _spare ?? new RecordChunk(chunkBytes);
        _spare = full;
        _inBackground = Task.Run(() => Spill(full, runs));
    }

    private void WaitForSpill() => _inBackground.GetAwaiter().GetResult();

    private void Spill(RecordChunk chunk, Stream runs)
    {
        if (chunk.Drain(runs) is not { } keys)
            return;

        // So a file in order of id is a single run, and there is nothing to merge.
        var continuesRun = _lastSpilled is not null && keys.Follows(_lastSpilled);
        if (continuesRun)
            _runBounds[^1] = runs.Position;
        else
            _runBounds.Add(runs.Position);

        _lastSpilled = keys;
    }
}
