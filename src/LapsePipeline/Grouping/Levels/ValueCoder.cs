using System.IO.Hashing;
using System.Text;

namespace LapsePipeline.Grouping.Levels;

/// <summary>
/// A <see cref="LevelCoder"/> for stored text, for one thread. It allocates nothing for a value
/// that it has seen lately.
/// </summary>
internal sealed class ValueCoder(LevelCoder coder)
{
    private const int CacheBits = 14;

    private readonly KnownValue[] _known = new KnownValue[1 << CacheBits];

    public int Code(ReadOnlySpan<byte> text)
    {
        ref var known = ref _known[(int)(XxHash3.HashToUInt64(text) >> (64 - CacheBits))];
        if (known.Text is not null && text.SequenceEqual(known.Text))
            return known.Code;

        // A premium or its change seldom comes twice, and so is not worth keeping.
        if (known.Text is not null && coder.BandOf(text) is { } band)
            return band;

        known = new KnownValue(text.ToArray(), coder.Code(Encoding.UTF8.GetString(text)));
        return known.Code;
    }

    private readonly record struct KnownValue(byte[]? Text, int Code);
}
