using System.Buffers;
using System.Runtime.CompilerServices;

namespace LapsePipeline.Grouping.Counting;

/// <summary>The places in a batch of some policies that enter alike.</summary>
/// <param name="End">One past the last.</param>
internal readonly record struct EntryDay(int First, int End);

/// <summary>
/// Episodes of one risk cell that wait to be counted. A plain policy without an amount takes eight
/// bytes, which is far less than a thin cell's counts would.
/// </summary>
internal sealed class PolicyBatch
{
    private const int StatusBits = 3;
    private const int InceptionShift = 32;

    // Sorting fewer than this brings hardly any together.
    private const int FewestToSort = 2000;

    private static readonly Weight One = new(1, 0, 0);

    private long[] _packed = new long[2];
    private Weight[]? _weights;
    private Stretch[]? _stretches;
    private int _sortedCount;

    public int Count { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Policy policy, Episode episode, in Weight weight)
    {
        if (Count == _packed.Length)
            Grow();
        if (_weights is null && weight is not { Count: 1, Amount: 0, Square: 0 })
            _weights = [.. Enumerable.Repeat(One, _packed.Length)];

        var stretch = new Stretch(policy.EntryDate, (short)episode.From, (short)episode.MovesAt);
        if (_stretches is null && stretch is not { EntryDate: 0, From: 0, MovesAt: 0 })
            _stretches = new Stretch[_packed.Length];

        var exit = policy.Status == PolicyStatus.InForce ? 0 : policy.Exit;
        var ending = (uint)((exit << StatusBits) | (int)policy.Status);
        _packed[Count] = ((long)policy.Inception << InceptionShift) | ending;
        _weights?[Count] = weight;
        _stretches?[Count] = stretch;
        Count++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int InceptionAt(int index) => (int)(_packed[index] >> InceptionShift);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool EnterAlike(int index, int other) =>
        InceptionAt(index) == InceptionAt(other)
        && (_stretches is null || _stretches[index].EntryDate == _stretches[other].EntryDate);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Weight WeightAt(int index) => _weights is null ? One : _weights[index];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Episode EpisodeAt(int index) =>
        _stretches is null ? default : new(_stretches[index].From, _stretches[index].MovesAt);

    /// <summary>Its dates and status. <see cref="WeightAt"/> has the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Policy PolicyAt(int index)
    {
        var ending = (int)_packed[index];
        var status = (PolicyStatus)(ending & ((1 << StatusBits) - 1));
        return new Policy(InceptionAt(index), ending >> StatusBits, status)
        {
            EntryDate = _stretches?[index].EntryDate ?? 0,
        };
    }

    /// <summary>
    /// Its policies, with those that enter alike together if they are many. Once the batch is
    /// complete, any number of threads may ask.
    /// </summary>
    public IEnumerable<EntryDay> ByDay()
    {
        SortOnce();
        for (var first = 0; first < Count; )
        {
            var end = first + 1;
            while (end < Count && EnterAlike(first, end))
                end++;

            yield return new EntryDay(first, end);
            first = end;
        }
    }

    /// <summary>Its room doubles whenever it is full.</summary>
    public bool CanTakeMoreWithin(int bytes)
    {
        if (Count < _packed.Length)
            return true;

        var bytesEach =
            sizeof(long)
            + (_weights is null ? 0 : Unsafe.SizeOf<Weight>())
            + (_stretches is null ? 0 : Unsafe.SizeOf<Stretch>());
        return 2L * Count * bytesEach <= bytes;
    }

    public void Clear() => (Count, _sortedCount) = (0, 0);

    private void SortOnce()
    {
        if (Count < FewestToSort)
            return;

        lock (_packed)
        {
            if (_sortedCount != Count)
                SortByInception();
            _sortedCount = Count;
        }
    }

    // A counting sort, which keeps the order within a day and so the rounding of its sums.
    private void SortByInception()
    {
        var (first, last) = (int.MaxValue, 0);
        for (var index = 0; index < Count; index++)
        {
            first = Math.Min(first, InceptionAt(index));
            last = Math.Max(last, InceptionAt(index));
        }

        var nextPlace = new int[last - first + 2];
        for (var index = 0; index < Count; index++)
            nextPlace[InceptionAt(index) - first + 1]++;
        for (var day = 1; day < nextPlace.Length; day++)
            nextPlace[day] += nextPlace[day - 1];

        var places = ArrayPool<int>.Shared.Rent(Count);
        for (var index = 0; index < Count; index++)
            places[index] = nextPlace[InceptionAt(index) - first]++;

        MoveTo(places, _packed);
        MoveTo(places, _weights);
        MoveTo(places, _stretches);
        ArrayPool<int>.Shared.Return(places);
    }

    private void MoveTo<T>(int[] places, T[]? items)
    {
        if (items is null)
            return;

        var moved = ArrayPool<T>.Shared.Rent(Count);
        for (var index = 0; index < Count; index++)
            moved[places[index]] = items[index];

        Array.Copy(moved, items, Count);
        ArrayPool<T>.Shared.Return(moved);
    }

    private void Grow()
    {
        Array.Resize(ref _packed, 2 * Count);
        if (_weights is not null)
            Array.Resize(ref _weights, 2 * Count);
        if (_stretches is not null)
            Array.Resize(ref _stretches, 2 * Count);
    }

    private readonly record struct Stretch(int EntryDate, short From, short MovesAt);
}
