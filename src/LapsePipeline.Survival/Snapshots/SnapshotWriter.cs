using System.IO.Compression;

namespace LapsePipeline.Survival;

/// <summary>Writes the parts of a snapshot, for <see cref="SnapshotReader"/>.</summary>
internal sealed class SnapshotWriter(BinaryWriter output)
{
    /// <summary>Stands where a count would, before the eight bytes of any other number.</summary>
    public const int NotACount = 0;

    /// <summary>The version in one byte, and then the parts in zlib's format.</summary>
    public static byte[] Pack(byte version, Action<SnapshotWriter> write)
    {
        using var parts = new MemoryStream();
        using var output = new BinaryWriter(parts);
        write(new SnapshotWriter(output));

        using var packed = new MemoryStream();
        packed.WriteByte(version);
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal))
            parts.WriteTo(zlib);
        return packed.ToArray();
    }

    public void Flag(bool flag) => output.Write(flag);

    public void Integer(int value) => output.Write7BitEncodedInt(value);

    public void Text(string text) => output.Write(text);

    /// <summary>Exactly. Most numbers are small counts, and those take a byte or two.</summary>
    public void Number(double value)
    {
        var isCount = double.IsInteger(value) && double.IsPositive(value) && value < int.MaxValue;
        Integer(isCount ? (int)value + 1 : NotACount);
        if (!isCount)
            output.Write(value);
    }

    public void Many<T>(IReadOnlyCollection<T> items, Action<T> write)
    {
        Integer(items.Count);
        foreach (var item in items)
            write(item);
    }

    /// <summary>
    /// Both halves of the covariance are written, since rounding can set them apart.
    /// </summary>
    public void Estimates(Maximum maximum)
    {
        Many(maximum.Parameters, Number);
        Many(maximum.Covariance, Number);
    }
}
