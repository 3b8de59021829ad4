using LapsePipeline.Grouping.Exposures;

namespace LapsePipeline.Grouping.Counting;

/// <summary>
/// The policies of one risk cell as they arrive. A large cell is counted a batch at a time. A thin
/// one stays packed until its counts are asked for, so that a thousand segments' need never be held
/// at once.
/// </summary>
internal sealed class CellTally(BatchCounter counter, bool isAtEntry = false)
{
    private const int FewestInBatch = 1 << 16;

    private readonly PolicyBatch _waiting = new();
    private RiskCell? _counted;
    private SliceTable? _sliced;
    private List<CellTally>? _absorbed;

    /// <summary>Those whose last episode is here.</summary>
    public long Policies { get; private set; }

    /// <summary>
    /// The whole lives of the policies that began at these levels. Null where no factor can change,
    /// since this tally is then that one.
    /// </summary>
    public CellTally? AtEntry { get; } =
        counter is { HasMoves: true, CountsCohorts: true } && !isAtEntry
            ? new(counter, isAtEntry: true)
            : null;

    /// <param name="bytesAllowed">
    /// For a batch beyond the smallest. The more policies share a day, the less each costs.
    /// </param>
    public void Add(in Policy policy, Episode episode, in Weight weight, int bytesAllowed)
    {
        if (episode.IsFirst)
            AtEntry?.Add(policy, episode: default, weight, bytesAllowed);
        if (episode.IsLast)
            Policies += policy.Count;

        _waiting.Add(policy, episode, weight);
        if (_waiting.Count < FewestInBatch || _waiting.CanTakeMoreWithin(bytesAllowed))
            return;

        if (counter.CountsCohorts)
            counter.Count(_waiting, _counted ??= counter.NewCell());
        if (!isAtEntry)
            counter.Slicer?.Count(_waiting, _sliced ??= []);
        _waiting.Clear();
    }

    /// <summary>Takes in another that is complete, and leaves it as it is.</summary>
    public void Absorb(CellTally other)
    {
        Policies += other.Policies;
        (_absorbed ??= []).Add(other);
        if (other.AtEntry is not null)
            AtEntry?.Absorb(other.AtEntry);
    }

    /// <summary>Nothing is kept of the work. Any number of threads may call it.</summary>
    public RiskCell CountAfresh()
    {
        var cell = counter.NewCell();
        AddTo(cell);
        cell.Seal();
        return cell;
    }

    /// <summary>Likewise, its exposure by slices of time.</summary>
    public SliceTable Slices()
    {
        var table = new SliceTable();
        counter.Slicer?.Count(_waiting, table);
        if (_sliced is not null)
            table.Absorb(_sliced);
        _absorbed?.ForEach(other => table.Absorb(other.Slices()));
        return table;
    }

    private void AddTo(RiskCell cell)
    {
        if (_counted is not null)
            cell.Absorb(_counted);

        counter.Count(_waiting, cell);
        _absorbed?.ForEach(other => other.AddTo(cell));
    }
}
