namespace LapsePipeline.Survival.Tests;

/// <summary>Louw's table 5.28 as life tables, one for each entry month and risk group.</summary>
internal static class Louw
{
    public static readonly Factor Age = new("age", ["18-34", "35-44", "45+"], [26, 39.5, 52]);
    public static readonly Factor Score = new("score", ["Low", "Medium", "High"]);

    public static readonly List<Dictionary<string, string>> Counts = Repository.ReadCsv(Repository.File("src/LapsePipeline/Generation/louw_counts.csv"));

    public static LifetimeDistribution Law(string name) => LifetimeDistribution.All.Single(law => law.Name == name);

    public static SurvivalData Data(params Factor[] factors) => Where(_ => true, factors);

    public static SurvivalData Where(Func<Dictionary<string, string>, bool> filter, params Factor[] factors)
    {
        var data = new SurvivalData(factors);
        foreach (var sample in Counts.Where(filter).GroupBy(row => row["entry_month"] + string.Concat(factors.Select(factor => row[factor.Name]))))
            data.AddLifeTable(Table(sample), [.. factors.Select(factor => sample.First()[factor.Name])]);
        return data;
    }

    public static LifeTableRow[] Table(IEnumerable<Dictionary<string, string>> sample)
    {
        var atRisk = sample.Sum(row => double.Parse(row["policies"]));
        return
        [
            .. sample.Where(row => row["to_month"] != "").GroupBy(row => (From: double.Parse(row["from_month"]), To: double.Parse(row["to_month"]))).Select(cell =>
            {
                var lapses = cell.Sum(row => double.Parse(row["policies"]));
                atRisk -= lapses;
                return new LifeTableRow(cell.Key.From, cell.Key.To, atRisk + lapses, lapses);
            }),
        ];
    }

    /// <summary>A model by its name in the reference files.</summary>
    public static SurvivalModel Fit(string model, string law, Estimator estimator = Estimator.Newton)
    {
        Factor[] factors = [.. new[] { Age, Score }.Where(factor => model.Contains(factor.Name, StringComparison.Ordinal) || model == "crossed")];
        string[] terms = model switch { "age-trend" => ["trend(age)"], "crossed" => ["age", "score", "age:score"], _ => [.. factors.Select(factor => factor.Name)] };
        return SurvivalModel.Fit(Data(factors), Law(law), new() { Terms = terms, ShapeBy = model == "age-shape" ? "age" : null, Estimator = estimator });
    }

    public static Coefficient Coefficient(this SurvivalModel model, string term, string level = "") => model.Coefficients.Single(c => c.Term == term && c.Level == level);

    public static double Statistic(this IEnumerable<HypothesisTest> tests, string term, TestKind kind) => tests.Single(test => test.Term == term && test.Kind == kind).Statistic;
}
