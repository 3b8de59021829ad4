namespace LapsePipeline.Benchmarks.Speed;

/// <summary>
/// lapse, R, DuckDB with R, and the sqlite3 shell on the same generated books, in turns. Needs Rscript with
/// data.table, survival and mgcv, duckdb, sqlite3 and GNU time.
/// </summary>
internal static class SpeedBenchmark
{
    public const string Peer = "Rscript peer.R";
    public const string FullPeer = "bash peer.sh";
    public const string AtCutOff = "--cut-off 2025-12-31";

    /// <summary>Entries for the Study section that give the 12 fits of peer.R.</summary>
    public const string AsInR = """
        "DurationRule": "CalendarMonths", "Distributions": ["weibull", "loglogistic", "lognormal"]
        """;

    private const double AlphaTolerance = 1e-6;

    public static int Run(Bench bench)
    {
        bench.Run($"cp '{AppContext.BaseDirectory}'/Speed/* .");
        bench.Write("defaults.json", "{}");
        var longBooks = new LongBooks(bench);
        var wideStudies = new WideStudies(bench);
        longBooks.Time();
        wideStudies.Time();

        MarkdownTable.Headings("Work", "lapse", "Against", "Ratio", "Target");
        longBooks.Print();
        wideStudies.Print();

        var gap = longBooks.LargestAlphaGap;
        Console.WriteLine(
            $"\nOver the 12 fits, the peers' α and ours differ by at most {gap:0.0e0}."
        );
        return gap < AlphaTolerance ? 0 : 1;
    }
}
