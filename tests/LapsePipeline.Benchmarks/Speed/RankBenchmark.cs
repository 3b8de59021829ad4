namespace LapsePipeline.Benchmarks.Speed;

/// <summary>'lapse rank' on a generated book with twenty columns.</summary>
internal static class RankBenchmark
{
    private const int FurtherColumns = 18;
    private const double MostSeconds = 60;
    private const double MostMegabytes = 1024;

    // Every other one is a word, and the rest are numbers. A third of them bear on lapses a little.
    private const string Columns = """
        BEGIN { FS = OFS = ","; srand(1) }
        {
          for (column = 1; column <= further; column++) {
            draw = rand() ^ (column % 3 == 0 && $3 != "" ? 1.2 : 1)
            $0 = $0 "," (NR == 1 ? "c" column : column % 2 ? "w" int(draw * (2 + column)) : int(draw * 10000) / 10)
          }
          print
        }
        """;

    public static int Run(Bench bench)
    {
        var policies = bench.Options.Policies / 10;
        var kept = string.Join(
            ", ",
            Enumerable.Range(1, FurtherColumns).Select(column => $"\"c{column}\"")
        );
        bench.Write("columns.awk", Columns);
        bench.Write("lapse.json", $$"""{ "Input": { "Keep": [{{kept}}] } }""");
        bench.Run(
            $"""
            lapse simulate --policies {policies} --out narrow.csv
            awk -v further={FurtherColumns} -f columns.awk narrow.csv > wide.csv
            lapse load wide.csv
            """
        );
        for (var repeat = 0; repeat < bench.Options.Repeats; repeat++)
            bench.Time("rank", "lapse rank --out calls.csv");

        var (seconds, megabytes, _) = bench["rank"];
        Console.WriteLine(
            $"rank, {policies:N0} policies with 20 columns: {seconds:0.0} s, {megabytes:0} MB"
        );
        return seconds < MostSeconds && megabytes < MostMegabytes ? 0 : 1;
    }
}
