using System.Text.RegularExpressions;
using static LapsePipeline.Benchmarks.Speed.SpeedBenchmark;

namespace LapsePipeline.Benchmarks.Speed;

/// <summary>Many policies in one segment with two factors.</summary>
internal sealed class LongBooks(Bench bench)
{
    private const string Shell = "`sqlite3` shell";
    private const string GroupedR = "R";
    private const string PerPolicyR = "R, per policy";
    private const string DuckFirst = "DuckDB and R";
    private const string DuckAgain = "DuckDB and R, loaded";
    private const string Defaults = "First load with default settings";
    private const string First = "First load";
    private const string Tenth = "A tenth";

    private const string ShellScript = """
        PRAGMA journal_mode = WAL;
        PRAGMA synchronous = FULL;
        CREATE TABLE policies (
            policy_id TEXT PRIMARY KEY, inception_date TEXT, lapse_date TEXT,
            age INTEGER, score TEXT
        ) WITHOUT ROWID;
        .import --csv --skip 1 book.csv policies
        SELECT count(*) FROM (
            SELECT count(*) FROM policies
            GROUP BY substr(inception_date, 1, 7), substr(lapse_date, 1, 7),
                (age >= 35) + (age >= 45), score
        );
        """;

    public double LargestAlphaGap { get; private set; }

    private long Policies => bench.Options.Policies;

    public void Time()
    {
        Prepare();
        for (var repeat = 0; repeat < bench.Options.Repeats; repeat++)
        {
            TimeFirstLoad();
            LargestAlphaGap = Math.Max(LargestAlphaGap, AlphaGap());
            TimeOtherRuns();
            PenalisedPeers.Time(bench, "first/results.db");
            bench.Run("rm -r first shuffled tenth demo shell.db");
        }

        // These take a minute or more each, and run once.
        bench.Time(PerPolicyR, $"{Peer} per-policy tenth.csv");
        bench.Run("rm book.csv next.csv shuffled.csv tenth.csv");
        if (bench.Options.IsHuge)
            TimeHugeBook();
    }

    public void Print()
    {
        var changed = Regex.Match(bench["next"].Output, "([0-9,]+) changed").Groups[1].Value;
        var nextExtract = $"Next full extract, {double.Parse(changed) / Policies:0.0%} changed";

        bench.Compare("First load and run, default settings", Defaults, GroupedR, "");
        bench.Compare("The same", Defaults, DuckFirst, "");
        bench.Compare("Recompute at a new cut-off, default settings", "default", GroupedR, "0.35");
        bench.Compare("The same", "default", DuckAgain, "");
        bench.Compare("First load and run, three laws", First, GroupedR, "0.8");
        bench.Compare("The same", First, DuckFirst, "");
        bench.Compare("The same", First, Shell, "0.3");
        bench.Compare("Recompute, three laws", "recompute", GroupedR, "0.2");
        bench.Compare("The same", "recompute", DuckAgain, "");
        bench.Compare("`predict` on the whole file", "predict", Defaults, "1");
        bench.Compare(nextExtract, "next", First, "1");
        bench.Compare("Ids in random order", "shuffled", First, "2");
        if (bench.Options.IsHuge)
            bench.Compare($"{10 * Policies:N0} policies", "huge", First, "12, 500 MB");

        bench.Compare($"{Policies / 10:N0} policies", Tenth, PerPolicyR, "0.033");
        bench.Compare("One flexible fit", PenalisedPeers.Ours, PenalisedPeers.Bam, "");
        bench.Show("`lapse demo`", "demo", "1.5 s");
    }

    private void Prepare()
    {
        bench.Write("lapse.json", $$"""{ "Study": { {{AsInR}} } }""");
        bench.Write("shell.sql", ShellScript);
        bench.Run(
            $"""
            lapse simulate --policies {Policies} --out book.csv
            lapse simulate --policies {Policies} --out shuffled.csv --shuffle
            lapse simulate --policies {Policies} --out next.csv --cut-off 2026-03-31
            lapse simulate --policies {Policies / 10} --out tenth.csv
            """
        );
    }

    private void TimeFirstLoad()
    {
        bench.Time(First, $"lapse run book.csv --data first {AtCutOff}");
        bench.Time(Shell, "sqlite3 shell.db '.read shell.sql'");
        bench.Time(GroupedR, $"{Peer} grouped book.csv");
        bench.Time(DuckFirst, $"{FullPeer} 2025-12-31 book.csv");
    }

    private void TimeOtherRuns()
    {
        bench.Time("recompute", "lapse run --data first --cut-off 2025-11-30");
        bench.Time("default", "lapse run --data first --config defaults.json --cut-off 2025-11-30");
        bench.Time(DuckAgain, $"{FullPeer} 2025-11-30");
        bench.Time(
            Defaults,
            $"lapse run book.csv --data defaults --config defaults.json {AtCutOff}"
        );
        bench.Time(
            "predict",
            "lapse predict book.csv --data defaults --config defaults.json --out scores.csv"
        );
        bench.Run("rm -r defaults scores.csv");
        bench.Time("next", "lapse run next.csv --data first --cut-off 2026-03-31");
        bench.Time("shuffled", $"lapse run shuffled.csv --data shuffled {AtCutOff}");
        bench.Time(Tenth, $"lapse run tenth.csv --data tenth {AtCutOff}");
        bench.Time("demo", "lapse demo");
    }

    private void TimeHugeBook()
    {
        bench.Run($"lapse simulate --policies {10 * Policies} --out huge.csv");
        bench.Time("huge", $"lapse run huge.csv --data huge {AtCutOff}");
        bench.Run("rm -r huge huge.csv");
    }

    /// <summary>The most by which either peer's α and ours differ, over the first load's fits.</summary>
    private double AlphaGap()
    {
        var query =
            "SELECT model || ' ' || distribution, estimate FROM latest_coefficients "
            + "WHERE term = 'alpha'";
        var ours = Alphas(bench.Run($"sqlite3 first/results.db \"{query}\""));
        string[] peers = [GroupedR, DuckFirst];
        var theirs = peers.SelectMany(peer => Alphas(bench[peer].Output));
        return theirs.Max(fit => Math.Abs(fit.Value - ours[fit.Key]));
    }

    /// <param name="lines">Each like "age weibull|1.3".</param>
    private static Dictionary<string, double> Alphas(string lines)
    {
        var rows = lines.Trim().Split('\n').Select(line => line.Split('|'));
        return rows.ToDictionary(row => row[0], row => double.Parse(row[1]));
    }
}
