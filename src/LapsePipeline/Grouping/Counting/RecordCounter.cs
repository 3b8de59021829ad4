using System.IO.Hashing;
using LapsePipeline.Grouping.Levels;
using LapsePipeline.Store;
using LapsePipeline.Store.Loads;

namespace LapsePipeline.Grouping.Counting;

/// <summary>
/// The per-policy path from the store to a tally, for one thread. It allocates nothing for a
/// combination of values that it has seen.
/// </summary>
internal sealed class RecordCounter
{
    private const int CacheBits = 14;

    private readonly Tally _tally;
    private readonly int[] _slots;
    private readonly int _columnsUsed;
    private readonly KnownCell[] _knownCells = new KnownCell[1 << CacheBits];
    private readonly ValueCoder[] _coders;
    private readonly int[] _codes;

    // Null unless a factor has a Timing. Without one, each policy is a single episode.
    private readonly PolicyPeriods? _periods;
    private readonly EpisodeCounter _episodes;

    /// <param name="slots">The stored column that each of the tally's coders reads.</param>
    public RecordCounter(Tally tally, int[] slots, ExtractCalendar calendar, AgeSampler ages)
    {
        _tally = tally;
        _slots = slots;
        _columnsUsed = slots.DefaultIfEmpty(-1).Max() + 1;
        _coders = Array.ConvertAll(tally.Coders, coder => new ValueCoder(coder));
        _codes = new int[slots.Length];
        var sources = slots.Zip(tally.Coders, (slot, coder) =>
            new TimedColumn(slot, coder.Settings.Timing)
        );
        _episodes = new EpisodeCounter(tally, [.. sources], _coders);
        if (tally.Coders.Any(coder => coder.Settings.Timing is not null))
            _periods = new PolicyPeriods(tally.Clock, calendar);

        NotKept = new long[slots.Length];
        Ages = ages;
        Overwritten = new OverwrittenLevels(tally, slots, calendar);
    }

    /// <summary>For each coder, the policies that were loaded without its column.</summary>
    public long[] NotKept { get; }

    public bool[] WasEverKnown => _episodes.WasEverKnown;

    public AgeSampler Ages { get; }

    public OverwrittenLevels Overwritten { get; }

    /// <summary>Needed only if the tally has viewpoints.</summary>
    public ReportingDates? Reports { get; init; }

    public void Count(PolicyRecord record)
    {
        var policy = record.Read(out var columns);
        if (!_tally.Admits(policy))
            return;

        if (_tally.Viewpoints.Length > 0 && policy.Status == PolicyStatus.Lapsed)
            policy = AsKnown(record, policy);

        Ages.Offer(policy, columns);
        if (ValueHistory.HasChangesByLoads(record.History))
            Overwritten.Add(record, policy);

        if (_periods is null)
        {
            var unused = Skip(columns, _columnsUsed);
            _tally.Add(CellOf(columns[..^unused.Length], policy.Count), policy);
            return;
        }

        CountNotKept(columns, policy.Count);
        _periods.Read(record, policy);
        _episodes.Count(policy, columns, _periods);
    }

    private static ReadOnlySpan<byte> Skip(ReadOnlySpan<byte> columns, int count)
    {
        for (var slot = 0; slot < count; slot++)
            PolicyRecord.TakeColumn(ref columns, out _);
        return columns;
    }

    private Policy AsKnown(PolicyRecord record, in Policy policy)
    {
        var known = Reports?.DayKnown(record, policy) ?? 0;
        foreach (var viewpoint in _tally.Viewpoints)
        {
            if (viewpoint.Misses(policy.Exit, known))
                return viewpoint.Unaware(policy);
        }

        return policy;
    }

    // Most books repeat a few hundred combinations of values, so all columns are looked up at once.
    private CellTally CellOf(ReadOnlySpan<byte> columns, long policies)
    {
        var hash = XxHash3.HashToUInt64(columns);
        ref var known = ref _knownCells[(int)(hash >> (64 - CacheBits))];
        if (known.Hash == hash && known.Cell is not null && columns.SequenceEqual(known.Columns))
            return known.Cell;

        for (var coder = 0; coder < _slots.Length; coder++)
            _codes[coder] = _coders[coder].Code(PolicyRecord.Column(columns, _slots[coder]));
        var cell = _tally.CellFor(_codes);

        // A policy that lacks a column is counted for a warning, so it must come this way each
        // time.
        if (CountNotKept(columns, policies) == 0 && known.Cell is null)
            known = new KnownCell(hash, columns.ToArray(), cell);
        return cell;
    }

    /// <returns>How many of the study's columns these policies lack.</returns>
    private int CountNotKept(ReadOnlySpan<byte> columns, long policies)
    {
        var lacking = 0;
        for (var coder = 0; coder < _slots.Length; coder++)
        {
            var rest = Skip(columns, _slots[coder]);
            if (PolicyRecord.TakeColumn(ref rest, out _))
                continue;

            NotKept[coder] += policies;
            lacking++;
        }

        return lacking;
    }

    private readonly record struct KnownCell(ulong Hash, byte[]? Columns, CellTally? Cell);
}
