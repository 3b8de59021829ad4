using System.IO.Compression;

namespace LapsePipeline.Survival;

/// <summary>Reads what <see cref="SnapshotWriter"/> wrote, in the same order.</summary>
internal sealed class SnapshotReader(BinaryReader input)
{
    /// <param name="packed">Its first byte is the version, which the caller has checked.</param>
    public static T Unpack<T>(byte[] packed, Func<SnapshotReader, T> read)
    {
        try
        {
            // All of it is unpacked first, because its checksum comes last.
            using var compressed = new MemoryStream(packed, index: 1, packed.Length - 1);
            using var zlib = new ZLibStream(compressed, CompressionMode.Decompress);
            using var parts = new MemoryStream();
            zlib.CopyTo(parts);
            parts.Position = 0;

            using var input = new BinaryReader(parts);
            return read(new SnapshotReader(input));
        }
        catch (IOException error)
        {
            throw new InvalidDataException("The snapshot is damaged or cut short.", error);
        }
    }

    public bool Flag() => input.ReadBoolean();

    public int Integer() => input.Read7BitEncodedInt();

    public string Text() => input.ReadString();

    public double Number()
    {
        var code = Integer();
        return code == SnapshotWriter.NotACount ? input.ReadDouble() : code - 1;
    }

    public T[] Many<T>(Func<T> read)
    {
        var items = new T[Integer()];
        for (var i = 0; i < items.Length; i++)
            items[i] = read();
        return items;
    }

    /// <summary>Curves do not need the height of the maximum, so it is not kept.</summary>
    public Maximum Estimates() =>
        new(Parameters: Many(Number), Value: double.NaN, Covariance: Many(Number), Iterations: 0);
}
