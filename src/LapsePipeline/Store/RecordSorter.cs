namespace LapsePipeline.Store;

/// <summary>
/// Sorts any number of records by id in bounded memory. Full chunks are sorted on a second thread and spilled to a
/// file that has no name, so a crash leaves nothing behind.
/// </summary>
internal sealed class RecordSorter(string scratchDirectory, int chunkBytes = 32 << 20) : IDisposable
{
    private readonly List<long> _runEnds = [0];
    private RecordChunk _filling = new(chunkBytes);
    private RecordChunk? _spare;
    private Task _spilling = Task.CompletedTask;
    private Stream? _runs;

    public void Add(PolicyRecord record)
    {
        _filling.Add(record);
        if (!_filling.IsFull) return;

        _spilling.GetAwaiter().GetResult();
        var (full, runs) = (_filling, _runs ??= OpenScratch());
        (_filling, _spare) = (_spare ?? new RecordChunk(chunkBytes), full);
        _spilling = Task.Run(() => Spill(full, runs));
    }

    /// <summary>Everything added, in order of id and then of arrival. Call it once.</summary>
    public SortedRecords Finish()
    {
        _spilling.GetAwaiter().GetResult();
        Spill(_filling, _runs ??= new MemoryStream());
        (_filling, _spare) = (new RecordChunk(0), null);
        return new SortedRecords(_runs, _runEnds);
    }

    public void Dispose()
    {
        Task.WaitAny(_spilling);
        _runs?.Dispose();
    }

    private void Spill(RecordChunk chunk, Stream runs)
    {
        chunk.Drain(runs);
        _runEnds.Add(runs.Position);
    }

    private FileStream OpenScratch()
    {
        var path = Path.Combine(scratchDirectory, $".staging-{Guid.NewGuid():N}");
        var file = new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, 0, OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None);
        if (!OperatingSystem.IsWindows()) File.Delete(path);
        return file;
    }
}
