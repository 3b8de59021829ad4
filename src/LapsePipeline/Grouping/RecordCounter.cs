using System.IO.Hashing;
using System.Text;
using LapsePipeline.Store;

namespace LapsePipeline.Grouping;

/// <summary>
/// The per-policy path from the store to a tally, for one thread. It allocates nothing for a
/// combination of values that it has seen.
/// </summary>
/// <param name="slots">The stored column that each of the tally's coders reads.</param>
internal sealed class RecordCounter(Tally tally, int[] slots, AgeSampler ages)
{
    private const int CacheBits = 14;

    private readonly int _columnsUsed = slots.DefaultIfEmpty(-1).Max() + 1;
    private readonly KnownCell[] _knownCells = new KnownCell[1 << CacheBits];
    private readonly KnownValue[][] _knownValues =
    [
        .. slots.Select(_ => new KnownValue[1 << CacheBits]),
    ];
    private readonly int[] _codes = new int[slots.Length];

    /// <summary>For each coder, the policies that were loaded without its column.</summary>
    public long[] NotKept { get; } = new long[slots.Length];

    public AgeSampler Ages => ages;

    public void Count(PolicyRecord record)
    {
        var policy = record.Read(out var columns);
        if (!tally.Admits(policy))
            return;

        ages.Offer(policy, columns);
        var unused = Skip(columns, _columnsUsed);
        var cell = CellOf(columns[..^unused.Length], policy.Count);
        tally.Add(cell, policy);
    }

    private static int PlaceInCache(ulong hash) => (int)(hash >> (64 - CacheBits));

    private static ReadOnlySpan<byte> Skip(ReadOnlySpan<byte> columns, int count)
    {
        for (var slot = 0; slot < count; slot++)
            PolicyRecord.TakeColumn(ref columns, out _);
        return columns;
    }

    // Most books repeat a few hundred combinations of values, so all columns are looked up at once.
    private CellTally CellOf(ReadOnlySpan<byte> columns, long policies)
    {
        var hash = XxHash3.HashToUInt64(columns);
        ref var known = ref _knownCells[PlaceInCache(hash)];
        if (known.Hash == hash && known.Cell is not null && columns.SequenceEqual(known.Columns))
            return known.Cell;

        // A policy that lacks a column is counted for a warning, so it must come this way each
        // time.
        var hasEveryColumn = FindCodes(columns, policies);
        var cell = tally.CellFor(_codes);
        if (hasEveryColumn && known.Cell is null)
            known = new KnownCell(hash, columns.ToArray(), cell);
        return cell;
    }

    private bool FindCodes(ReadOnlySpan<byte> columns, long policies)
    {
        var hasEveryColumn = true;
        for (var coder = 0; coder < slots.Length; coder++)
        {
            var rest = Skip(columns, slots[coder]);
            if (!PolicyRecord.TakeColumn(ref rest, out var text))
            {
                hasEveryColumn = false;
                NotKept[coder] += policies;
            }

            _codes[coder] = CodeOf(coder, text);
        }

        return hasEveryColumn;
    }

    private int CodeOf(int coder, ReadOnlySpan<byte> text)
    {
        ref var known = ref _knownValues[coder][PlaceInCache(XxHash3.HashToUInt64(text))];
        if (known.Text is null || !text.SequenceEqual(known.Text))
        {
            var code = tally.Coders[coder].Code(Encoding.UTF8.GetString(text));
            known = new KnownValue(text.ToArray(), code);
        }

        return known.Code;
    }

    private readonly record struct KnownCell(ulong Hash, byte[]? Columns, CellTally? Cell);

    private readonly record struct KnownValue(byte[]? Text, int Code);
}
