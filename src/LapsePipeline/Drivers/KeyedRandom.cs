using System.IO.Hashing;

namespace LapsePipeline.Drivers;

/// <summary>A uniform draw from 0 up to 1, which is always the same for the same key.</summary>
internal static class KeyedRandom
{
    // As many as a double holds exactly.
    private const int Bits = 53;

    public static double Of(ReadOnlySpan<byte> key) =>
        Math.ScaleB(XxHash3.HashToUInt64(key) >> (64 - Bits), -Bits);

    public static double Of(int key) => Of(BitConverter.GetBytes(key));
}
