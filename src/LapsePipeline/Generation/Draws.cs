namespace LapsePipeline.Generation;

/// <summary>SplitMix64, written out so that a seed gives the same book on every .NET version and any policy can be drawn by itself.</summary>
internal struct Draws(long seed, long stream)
{
    private ulong _state = Mix(Mix((ulong)seed) + (ulong)stream);

    public static ulong Mix(ulong value)
    {
        value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9;
        value = (value ^ value >> 27) * 0x94D049BB133111EB;
        return value ^ value >> 31;
    }

    /// <summary>Strictly between 0 and 1.</summary>
    public double Uniform() => ((Mix(_state += 0x9E3779B97F4A7C15) >> 12) + 0.5) / (1L << 52);

    /// <summary>From <paramref name="from"/> up to, but not including, <paramref name="to"/>.</summary>
    public int Between(int from, int to) => from + (int)(Uniform() * (to - from));
}
