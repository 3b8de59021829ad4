using System.Collections.Concurrent;
using System.Text.Json;
using LapsePipeline.Grouping.Exposures;
using LapsePipeline.Querying;
using LapsePipeline.Settings;

namespace LapsePipeline.Exploring;

/// <summary>
/// A source that counts the book only once for each set of columns. Another figure, measure, level
/// or stretch of time is then answered at once.
/// </summary>
/// <param name="kept">Shared by all requests.</param>
internal sealed class RememberedCounts(
    IQuerySource source,
    ConcurrentDictionary<string, SlicedBook> kept
) : IQuerySource
{
    // About 100 MB.
    private const int MostSlicesKept = 500_000;

    public StudySettings Study => source.Study;

    public IReadOnlyList<string> Columns => source.Columns;

    public IReadOnlyList<TimeColumn> Times => source.Times;

    public bool HasAmounts => source.HasAmounts;

    public string? Version => source.Version;

    public SlicedBook Count(
        IReadOnlyList<FactorSettings> columns,
        Slicing slicing,
        CancellationToken cancellation
    )
    {
        if (Version is not { } version)
            return source.Count(columns, slicing, cancellation);

        var key = $"{version} {slicing} {JsonSerializer.Serialize(columns, Json.Settings)}";
        if (kept.TryGetValue(key, out var book))
            return book;

        book = source.Count(columns, slicing, cancellation);
        if (kept.Values.Append(book).Sum(SizeOf) > MostSlicesKept)
            kept.Clear();
        if (SizeOf(book) <= MostSlicesKept)
            kept[key] = book;
        return book;
    }

    public void Dispose() => source.Dispose();

    // Even a small one has its key and its labels.
    private static int SizeOf(SlicedBook book) =>
        Math.Max(MostSlicesKept / 200, book.Cells.Sum(cell => cell.Slices.Count));
}
