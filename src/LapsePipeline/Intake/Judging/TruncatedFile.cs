using LapsePipeline.Intake.Formats;

namespace LapsePipeline.Intake.Judging;

/// <summary>
/// Finds a text file that stops in the middle of a row, as a broken transfer leaves it.
/// </summary>
internal static class TruncatedFile
{
    /// <param name="extract">Read to its end.</param>
    public static Objection? Objection(string path, Extract extract)
    {
        // Many good files lack their last line break, so the row must be broken too.
        if (extract.BrokenLastLine is not { } line || !EndsWithinLine(path))
            return null;

        return new Objection(
            Guard.FileCutShort,
            $"stops in the middle of line {line:N0}.",
            "The rest was lost on the way: send it again."
        );
    }

    // A packed file that is cut short cannot be unpacked, and is refused for that.
    private static bool EndsWithinLine(string path)
    {
        if (Parts.Of(path) is not [.., var lastPart])
            return false;

        using var file = SourceFile.OpenFile(lastPart);
        if (
            DelimitedReader.StartsAsGzip(file)
            || SourceFile.At(lastPart).Signature() is [(byte)'P', (byte)'K', ..]
        )
            return false;

        // In UTF-16 a line break has a zero byte on one side.
        Span<byte> pair = stackalloc byte[2];
        file.Seek(-pair.Length, SeekOrigin.End);
        file.ReadExactly(pair);
        var last = pair[1] == 0 ? pair[0] : pair[1];
        return last is not ((byte)'\n' or (byte)'\r');
    }
}
