namespace LapsePipeline.Store.Sorting;

/// <summary>Merges sorted runs through a heap.</summary>
internal sealed class SortedRecords
{
    // The first _count runs still have records. None is before its parent, so the root is next.
    private readonly SortedRun[] _heap;
    private int _count;

    /// <param name="bounds">Where in the stream each run starts, then where the last ends.</param>
    public SortedRecords(Stream runs, List<long> bounds)
    {
        _heap = OpenRuns(runs, bounds);
        _count = _heap.Length;
        Heapify();
    }

    public bool HasCurrent => _count > 0;

    /// <summary>Valid until the next <see cref="Advance"/>.</summary>
    public PolicyRecord Current => _heap[0].Current;

    public void Advance()
    {
        var hasMore = _heap[0].Advance();
        if (!hasMore)
        {
            _count--;
            _heap[0] = _heap[_count];
        }

        if (_count > 1)
            Sink(0);
    }

    /// <summary>The runs that are not empty, each at its first record.</summary>
    private static SortedRun[] OpenRuns(Stream runs, List<long> bounds)
    {
        var opened = new List<SortedRun>();
        for (var i = 0; i < bounds.Count - 1; i++)
        {
            var run = new SortedRun(runs, bounds[i], bounds[i + 1]);
            if (run.Advance())
                opened.Add(run);
        }

        return [.. opened];
    }

    private void Heapify()
    {
        for (var parent = _count / 2 - 1; parent >= 0; parent--)
            Sink(parent);
    }

    /// <summary>Moves a run down until neither of its children is before it.</summary>
    private void Sink(int parent)
    {
        while (true)
        {
            var child = 2 * parent + 1;
            if (child >= _count)
                return;

            var sibling = child + 1;
            if (sibling < _count && _heap[sibling].IsBefore(_heap[child]))
                child = sibling;

            if (!_heap[child].IsBefore(_heap[parent]))
                return;

            var sinking = _heap[parent];
            _heap[parent] = _heap[child];
            _heap[child] = sinking;
            parent = child;
        }
    }
}
