using static LapsePipeline.Benchmarks.Speed.SpeedBenchmark;

namespace LapsePipeline.Benchmarks.Speed;

/// <summary>Policies with three periods each, beside a plain book of about as many rows.</summary>
internal sealed class PeriodBooks(Bench bench)
{
    private const string PlainLoad = "Plain load";
    private const string PlainRecompute = "Plain recompute";

    // A row at inception and on 15 June of the next two years. The score may change in each.
    private const string Periods = """
        BEGIN { FS = OFS = ","; split("Low Medium High", scores, " "); srand(1) }
        NR == 1 { print $0, "as_at"; next }
        {
            print $0, $2
            for (year = 1; year <= 2; year++) {
                if (rand() < 0.3) $5 = scores[1 + int(3 * rand())]
                print $0, (substr($2, 1, 4) + year) "-06-15"
            }
        }
        """;

    private const string Settings = """
        { "Input": { "Columns": { "AsAtDate": "as_at" } },
          "Study": { "Factors": [{ "Name": "age", "Bands": [0, 35, 45] },
                                 { "Name": "score", "Timing": "Current" }] } }
        """;

    private long Policies => bench.Options.Policies * 3 / 10;

    public int Run()
    {
        bench.Write("periods.awk", Periods);
        bench.Write("periods.json", Settings);
        bench.Run(
            $"""
            lapse simulate --policies {bench.Options.Policies} --out plain.csv
            lapse simulate --policies {Policies} --out policies.csv
            awk -f periods.awk policies.csv > periods.csv
            """
        );
        for (var repeat = 0; repeat < bench.Options.Repeats; repeat++)
            Time();

        MarkdownTable.Headings("Work", "lapse", "Against", "Ratio", "Target");
        bench.Compare(
            $"{Policies:N0} policies of three periods, load and run",
            "load",
            PlainLoad,
            "2, 500 MB"
        );
        bench.Compare("Their recompute", "recompute", PlainRecompute, "2, 500 MB");
        return 0;
    }

    private void Time()
    {
        const string Earlier = "--cut-off 2025-11-30";
        const string WithPeriods = "--data periods --config periods.json";
        bench.Time(PlainLoad, $"lapse run plain.csv --data plain {AtCutOff}");
        bench.Time("load", $"lapse run periods.csv {WithPeriods} {AtCutOff}");
        bench.Time(PlainRecompute, $"lapse run --data plain {Earlier}");
        bench.Time("recompute", $"lapse run {WithPeriods} {Earlier}");
        bench.Run("rm -r plain periods");
    }
}
