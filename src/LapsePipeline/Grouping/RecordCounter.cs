using System.IO.Hashing;
using System.Text;
using LapsePipeline.Store;

namespace LapsePipeline.Grouping;

/// <summary>The per-policy path from the store to a tally, for one thread. It allocates nothing for a combination of values that it has seen.</summary>
/// <param name="slots">The stored column that each of the tally's coders reads.</param>
internal sealed class RecordCounter(Tally tally, int[] slots)
{
    private const int CacheBits = 14;

    private readonly int _columnsUsed = slots.DefaultIfEmpty(-1).Max() + 1;
    private readonly (ulong Key, byte[]? Columns, RiskCell? Cell)[] _cells = new (ulong, byte[]?, RiskCell?)[1 << CacheBits];
    private readonly (byte[]? Text, int Code)[][] _values = [.. slots.Select(_ => new (byte[]?, int)[1 << CacheBits])];
    private readonly int[] _codes = new int[slots.Length];

    public Tally Tally { get; } = tally;

    /// <summary>For each coder, the policies that were loaded without its column.</summary>
    public long[] NotKept { get; } = new long[slots.Length];

    public void Count(PolicyRecord record)
    {
        var policy = record.Read(out var columns);
        if (!Tally.Admits(policy)) return;

        // Most books repeat a few hundred combinations of values, so the whole run of columns is looked up at once.
        var rest = columns;
        for (var slot = 0; slot < _columnsUsed; slot++) PolicyRecord.TakeColumn(ref rest, out _);
        columns = columns[..^rest.Length];
        var key = XxHash3.HashToUInt64(columns);
        ref var known = ref _cells[key >> 64 - CacheBits];
        if (known.Key == key && known.Cell is { } cell && columns.SequenceEqual(known.Columns))
        {
            Tally.Add(cell, policy);
            return;
        }

        var isWhole = Classify(columns, policy.Count);
        cell = Tally.CellFor(_codes);
        if (isWhole && known.Cell is null) known = (key, columns.ToArray(), cell);
        Tally.Add(cell, policy);
    }

    private bool Classify(ReadOnlySpan<byte> columns, long policies)
    {
        var isWhole = true;
        for (var coder = 0; coder < slots.Length; coder++)
        {
            var rest = columns;
            for (var slot = 0; slot < slots[coder]; slot++) PolicyRecord.TakeColumn(ref rest, out _);
            if (!PolicyRecord.TakeColumn(ref rest, out var text)) (isWhole, NotKept[coder]) = (false, NotKept[coder] + policies);

            ref var seen = ref _values[coder][XxHash3.HashToUInt64(text) >> 64 - CacheBits];
            if (seen.Text is null || !text.SequenceEqual(seen.Text)) seen = (text.ToArray(), Tally.Coders[coder].Code(Encoding.UTF8.GetString(text)));
            _codes[coder] = seen.Code;
        }

        return isWhole;
    }
}
