using System.Text.Json;

namespace LapsePipeline.Benchmarks;

/// <summary>lapse, R and the sqlite3 shell on the same generated book, in turns. Needs Rscript with data.table and survival, sqlite3 and GNU time.</summary>
internal sealed class SpeedBenchmark(Bench bench)
{
    private const string Peer = "Rscript peer.R";
    private const string AtCutOff = "--cut-off 2025-12-31";

    public int Run()
    {
        Prepare();
        var largestGap = 0.0;
        for (var repeat = 0; repeat < bench.Repeats; repeat++)
        {
            bench.Run("rm -rf first shuffled tenth segments demo shell.db");
            bench.Time("first", $"lapse run book.csv --data first {AtCutOff}");
            bench.Time("shell", "sqlite3 shell.db '.read shell.sql'");
            largestGap = Math.Max(largestGap, AlphaGap(bench.Time("R grouped", $"{Peer} grouped book.csv").Output));
            bench.Time("recompute", "lapse run --data first --cut-off 2025-11-30");
            bench.Time("next", "lapse run next.csv --data first --cut-off 2026-03-31");
            bench.Time("shuffled", $"lapse run shuffled.csv --data shuffled {AtCutOff}");
            bench.Time("tenth", $"lapse run tenth.csv --data tenth {AtCutOff}");
            bench.Time("demo", "lapse demo");
            var segments = bench.Time("segments", $"lapse run segments.csv --config segments.json --data segments {AtCutOff} --json");
            bench.Record("fitting", segments with { Seconds = JsonDocument.Parse(segments.Output).RootElement.GetProperty("seconds").GetProperty("fit").GetDouble() });
        }

        // These take minutes each, and run once.
        bench.Time("R per policy", $"{Peer} per-policy tenth.csv");
        var tables = bench.Time("R segments", $"{Peer} segments segments.csv");
        bench.Record("R fitting", tables with { Seconds = double.Parse(tables.Output.Trim()) });
        if (bench.Has("--huge"))
        {
            bench.Run($"rm -rf first shuffled shell.db next.csv shuffled.csv; lapse simulate --policies {10 * bench.Policies} --out huge.csv");
            bench.Time("huge", $"lapse run huge.csv --data huge {AtCutOff}");
        }

        Print(largestGap);
        return largestGap < 1e-6 ? 0 : 1;
    }

    private void Prepare()
    {
        File.Copy(Path.Combine(AppContext.BaseDirectory, "peer.R"), Path.Combine(bench.Root, "peer.R"));
        bench.Write("lapse.json", """{ "Study": { "DurationRule": "CalendarMonths" } }""");
        bench.Write("segments.json", """{ "Study": { "DurationRule": "CalendarMonths", "SegmentBy": ["branch"] } }""");
        bench.Write("shell.sql", """
            PRAGMA journal_mode = WAL;
            PRAGMA synchronous = FULL;
            CREATE TABLE policies (policy_id TEXT PRIMARY KEY, inception_date TEXT, lapse_date TEXT, age INTEGER, score TEXT) WITHOUT ROWID;
            .import --csv --skip 1 book.csv policies
            SELECT count(*) FROM (SELECT count(*) FROM policies GROUP BY substr(inception_date, 1, 7), substr(lapse_date, 1, 7), (age >= 35) + (age >= 45), score);
            """);
        bench.Run($$"""
            lapse simulate --policies {{bench.Policies}} --out book.csv
            lapse simulate --policies {{bench.Policies}} --out shuffled.csv --shuffle
            lapse simulate --policies {{bench.Policies}} --out next.csv --cut-off 2026-03-31
            lapse simulate --policies {{bench.Policies / 10}} --out tenth.csv
            awk '{ print $0 "," (NR == 1 ? "branch" : NR % 1000) }' tenth.csv > segments.csv
            """);
    }

    private double AlphaGap(string fromR)
    {
        var ours = bench.Run("sqlite3 first/results.db \"SELECT model || ' ' || distribution, estimate FROM latest_coefficients WHERE term = 'alpha'\"");
        static Dictionary<string, double> Alphas(string lines) => lines.Trim().Split('\n').Select(line => line.Split('|')).ToDictionary(row => row[0], row => double.Parse(row[1]));
        return Alphas(ours).Max(pair => Math.Abs(pair.Value - Alphas(fromR)[pair.Key]));
    }

    private void Print(double largestGap)
    {
        string Cell(string name) => $"{bench[name].Seconds:0.0#} s, {bench[name].PeakMegabytes:N0} MB";
        void Row(string work, string ours, string against, string peer, string target) =>
            Console.WriteLine($"| {work} | {Cell(ours)} | {against}: {Cell(peer)} | {bench[ours].Seconds / bench[peer].Seconds:0.0##} | {target} |");

        Console.WriteLine("| Work | lapse | Against | Ratio | Target |\n|---|---|---|---|---|");
        Row("First load and run", "first", "`sqlite3` shell", "shell", "0.3");
        Row("Recompute at a new cut-off", "recompute", "R, grouped", "R grouped", "0.33");
        var changed = System.Text.RegularExpressions.Regex.Match(bench["next"].Output, "([0-9,]+) changed").Groups[1].Value;
        Row($"Next full extract, {double.Parse(changed) / bench.Policies:0.0%} changed", "next", "first load", "first", "1");
        Row("Ids in random order", "shuffled", "sorted", "first", "2");
        Row("Ten times the policies", "first", $"{bench.Policies / 10:N0}", "tenth", "12");
        if (bench.Has("--huge")) Row($"{10 * bench.Policies:N0} policies", "huge", $"{bench.Policies:N0}", "first", "12, and 500 MB");
        Row($"{bench.Policies / 10:N0} policies, load and run", "tenth", "R, per policy", "R per policy", "0.033");
        Row("1,000 segments, fitting alone", "fitting", "R, fitting alone", "R fitting", "0.1");
        Row("1,000 segments, whole process", "segments", "R", "R segments", "none");
        Console.WriteLine($"| `lapse demo`, installed | {Cell("demo")} | | | 1.5 s |");
        Console.WriteLine($"\nOver the 12 fits, R's α and ours differ by at most {largestGap:0.0e0}.");
    }
}
