namespace LapsePipeline.Benchmarks.GeneratedBooks;

/// <summary>The forecast's part of <see cref="CoverageStudy"/>, on books that are small enough for CI.</summary>
internal static class ForecastCoverage
{
    private const int BooksOfKind = 50;
    private const int Policies = 5_000;

    public static int Run()
    {
        var kinds = CoverageStudy.Kinds.Values.ToList();
        var books = kinds.Count * BooksOfKind;
        var covered = ParallelEnumerable
            .Range(0, books)
            .Count(book =>
                new BookTrial(
                    kinds[book % kinds.Count] with
                    {
                        Policies = Policies,
                        Seed = book + 1,
                    }
                ).IsForecastCovered
            );

        var share = (double)covered / books;
        Console.WriteLine(
            $"The forecast's limits held on {covered} of {books} generated books ({share:0.0%})."
        );
        return share is >= CoverageStudy.LowestCoverage and <= CoverageStudy.HighestCoverage
            ? 0
            : 1;
    }
}
