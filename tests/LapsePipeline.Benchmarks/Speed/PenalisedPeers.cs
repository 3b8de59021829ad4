using System.Diagnostics;
using LapsePipeline.Survival;

namespace LapsePipeline.Benchmarks.Speed;

/// <summary>
/// The flexible model of age and score beside mgcv's bam, on the same monthly counts. Each is timed
/// inside its process, at its second fit.
/// </summary>
internal static class PenalisedPeers
{
    public const string Ours = "flexible";
    public const string Bam = "`bam`";

    private const string MonthlyCounts = """
        SELECT age.level, score.level, from_month, at_risk, lapses
        FROM latest_monthly_counts
        JOIN latest_risk_groups age USING (risk_group)
        JOIN latest_risk_groups score USING (risk_group)
        WHERE age.factor = 'age' AND score.factor = 'score'
        ORDER BY 1, 2, 3
        """;

    public static void Time(Bench bench, string results)
    {
        var counts = bench.Run($"sqlite3 {results} \"{MonthlyCounts}\" | tee monthly.txt");
        var data = Parse(counts);

        SecondsToFit(data);
        bench.Record(Ours, new Timing(SecondsToFit(data), PeakMegabytes: 0, Output: ""));

        var inBam = double.Parse(bench.Run("Rscript bam.R monthly.txt"));
        bench.Record(Bam, new Timing(inBam, PeakMegabytes: 0, Output: ""));
    }

    /// <param name="lines">Each like "45+|Low|12|9000|40".</param>
    private static SurvivalData Parse(string lines)
    {
        var rows = Array.ConvertAll(lines.Trim().Split('\n'), line => line.Split('|'));

        Factor FactorIn(int column, string name) =>
            new(name, [.. rows.Select(row => row[column]).Distinct()]);

        var data = new SurvivalData(FactorIn(0, "age"), FactorIn(1, "score"));
        foreach (var group in rows.GroupBy(row => (Age: row[0], Score: row[1])))
            data.AddLifeTable([.. group.Select(MonthIn)], group.Key.Age, group.Key.Score);
        return data;
    }

    private static LifeTableRow MonthIn(string[] row)
    {
        var month = int.Parse(row[2]);
        return new(month, month + 1, AtRisk: long.Parse(row[3]), Lapses: long.Parse(row[4]));
    }

    private static double SecondsToFit(SurvivalData data)
    {
        var both = new ModelSpecification { Terms = ["age", "score"] };
        var watch = Stopwatch.StartNew();
        var model = SurvivalModel.Fit(data, LifetimeDistribution.Flexible, both);
        return model.Status == FitStatus.Fitted
            ? watch.Elapsed.TotalSeconds
            : throw new InvalidOperationException(model.Reason);
    }
}
