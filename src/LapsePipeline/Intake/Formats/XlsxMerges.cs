using System.IO.Compression;
using System.Text.RegularExpressions;

namespace LapsePipeline.Intake.Formats;

/// <summary>
/// Finds a sheet's merged cells. They are listed after its last row, and to search the text for
/// them is many times quicker than to parse it.
/// </summary>
internal static partial class XlsxMerges
{
    private const int ChunkLength = 1 << 16;

    public static List<MergedRange> In(ZipArchiveEntry sheet)
    {
        using var text = new StreamReader(sheet.Open());
        var ranges = new List<MergedRange>();
        var chunk = new char[ChunkLength];
        var carried = 0;
        while (text.ReadBlock(chunk.AsSpan(carried)) is > 0 and var length)
        {
            // A tag that the chunk cuts in two is carried over to the next.
            var filled = chunk.AsSpan(0, carried + length);
            var whole = filled.LastIndexOf('>') is >= 0 and var last ? last + 1 : filled.Length;
            if (filled[..whole].Contains("mergeCell", StringComparison.Ordinal))
                ranges.AddRange(Merge().Matches(filled[..whole].ToString()).Select(RangeOf));

            filled[whole..].CopyTo(chunk);
            carried = filled.Length - whole;
        }

        return ranges;
    }

    private static MergedRange RangeOf(Match merge) =>
        new(
            XlsxRows.ColumnOf(merge.Groups[1].Value),
            long.Parse(merge.Groups[2].Value),
            long.Parse(merge.Groups[3].Value)
        );

    // <mergeCell ref="A2:A201"/>
    [GeneratedRegex("""[<:]mergeCell\s+ref=["']([A-Z]+)([0-9]{1,9}):[A-Z]+([0-9]{1,9})""")]
    private static partial Regex Merge();
}
