using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;

namespace LapsePipeline.Tests.Fitting;

/// <summary>
/// Whole books through load and run, against figures computed outside the product.
/// </summary>
public class ReferenceBookTests
{
    public const string SavingsSettings = """
        {
          "Input": {
            "Columns": { "PolicyId": "policy.ID", "InceptionDate": "issue.date", "LapseDate": "termination.date", "Status": "lapse.reason", "Amount": "face.amount" },
            "Statuses": { "InForce": ["In force"], "Lapsed": ["Surrender"], "OtherExit": ["Claim"] }
          },
          "Study": {
            "CutOff": "2007-12-31",
            "Distributions": ["weibull", "loglogistic", "lognormal", "grouped_ph"],
            "Factors": [{ "Name": "age", "Column": "underwriting.age", "Bands": [0, 40, 60] }, { "Name": "gender" }]
          }
        }
        """;

    [Fact]
    public void The_demo_gives_louws_table_and_headline_figures()
    {
        using var workspace = Workspace.Demo();
        workspace.Run();
        var counts = workspace
            .Rows<GroupedCountRow>()
            .ToLookup(row => (row.EntryMonth[..7], row.RiskGroup));
        var table = Repository.ReadCsv(
            Repository.File("src/LapsePipeline/Generation/louw_counts.csv")
        );
        Assert.Equal(
            table.Count(row => row["to_month"] != ""),
            counts.Sum(sample => sample.Count())
        );
        Assert.All(table, row =>
        {
            var sample = counts[(row["entry_month"], $"age={row["age"]}, score={row["score"]}")];
            Assert.Equal(
                long.Parse(row["policies"]),
                row["to_month"] == ""
                    ? sample.Last().AtRisk - sample.Last().Lapses
                    : sample.Single(cell => $"{cell.FromMonth}" == row["from_month"]).Lapses
            );
        });

        const string Best = "model = 'age+score' AND distribution = 'weibull'";
        Near.Printed(
            "1.938292",
            workspace.One<double>(
                $"SELECT estimate FROM latest_coefficients WHERE {Best} AND term = 'alpha'"
            )
        );
        Near.Printed(
            "24.92",
            workspace.One<double>(
                $"SELECT median_months FROM latest_lifetimes WHERE {Best} AND risk_group = 'age=18-34, score=Low' AND NOT is_extrapolated"
            )
        );
        Near.Printed(
            "576.467",
            workspace.One<double>(
                $"SELECT wald FROM latest_models WHERE {Best} AND wald_df = 152 AND is_best AND is_chosen"
            )
        );
        Assert.Equal(
            ["lognormal", "lognormal", "weibull", "weibull"],
            workspace.Query<string>("SELECT distribution FROM latest_models WHERE is_best")
        );

        // The thesis has no lapses in the weeks between the last intervals and its cut-off.
        Assert.Equal(
            ["poor_fit", "incomplete_months"],
            workspace.Rows<WarningRow>().Select(row => row.Code)
        );
    }

    [Fact]
    public void The_demo_gives_the_joint_histogram_its_tests_and_the_fixed_time_logit()
    {
        using var workspace = Workspace.Demo();
        workspace.Run();
        var life = workspace.Rows<LifeRow>().FindAll(row => row.RiskGroup == "baseline");
        Assert.All(
            new[] { "0.050908", "0.058450", "0.092488", "0.061069", "0.076859", "0.013585" }.Zip(
                life
            ),
            pair => Near.Printed(pair.First, pair.Second.LapseShare)
        );
        Near.Printed("0.646641", life[^1].Survival.Value);
        Assert.All(
            new[] { "142.36", "131.58" }.Zip(
                workspace.Query<double>(
                    "SELECT statistic FROM latest_tests WHERE model = 'joint_histogram' AND df = 12"
                )
            ),
            pair => Near.Printed(pair.First, pair.Second)
        );

        // Greenwood's variance of the first interval is the binomial one.
        var error = Math.Sqrt(513.0 / (10077 * 9564.0)) / -Math.Log(9564.0 / 10077);
        Near.Absolute(
            Math.Pow(9564.0 / 10077, Math.Exp(1.959964 * error)),
            life[0].Survival.Lower,
            1e-8
        );

        var logit = workspace
            .Rows<LogitIndexRow>()
            .Where(row => row is { Model: "age+score", Month: 12 })
            .ToDictionary(row => row.RiskGroup);
        Near.Printed("0.052348", logit["baseline"].Odds);
        double GeometricMean(string level) =>
            Math.Cbrt(
                logit
                    .Where(pair => pair.Key.Contains(level, StringComparison.Ordinal))
                    .Aggregate(1.0, (product, pair) => product * pair.Value.LapseIndex.Value)
            );
        Near.Printed("1.171313", GeometricMean("18-34"));
        Near.Printed("2.277625", GeometricMean("Low"));
    }

    [Fact]
    public void The_demo_matches_every_reference_fit()
    {
        using var workspace = Workspace.Demo(
            """
            "Distributions": ["weibull", "loglogistic", "lognormal", "grouped_ph", "grouped_ph_distance", "cox"],
            "Models": [{ "Name": "overall" }, { "Terms": ["age"] }, { "Terms": ["score"] }, { "Terms": ["age", "score"] }, { "Name": "age-trend", "Terms": ["trend(age)"] }],
            """
        );
        workspace.Run();
        AssertMatchesReference(workspace, "louw");
    }

    [Fact]
    public void The_savings_book_matches_its_reference_life_table_and_fits()
    {
        using var workspace = new Workspace(SavingsSettings);
        workspace.Load(Repository.Shared("data/eu_savings.csv"));
        workspace.Run();
        AssertLifeTable(workspace, "eu_savings_life_table.csv", group =>
            group.Contains(',', StringComparison.Ordinal)
        );
        AssertMatchesReference(workspace, "eu_savings");

        // No law follows this book, its lapses thin out during 2007, and its average is of other times.
        var chosen = workspace.Rows<ModelRow>().Single(row => row.IsChosen);
        Assert.Equal("grouped_ph", chosen.Key.Distribution);
        Assert.Equal(
            ["basis_not_recent", "poor_fit", "incomplete_months"],
            workspace.Rows<WarningRow>().Select(row => row.Code)
        );
    }

    [Fact]
    public void The_annuities_match_their_late_entry_life_table()
    {
        using var workspace = new Workspace(
            """
            { "Study": { "CutOff": "2019-12-31", "DurationRule": "AnniversaryEndsMonth", "IntervalMonths": 12, "ObservationStart": "2012-01-01", "Factors": [{ "Name": "product" }] } }
            """
        );
        workspace.Load(Repository.Shared("data/annuity_census.csv"));
        workspace.Run();
        AssertLifeTable(workspace, "annuity_late_entry_life_table.csv", group =>
            group != "baseline"
        );
    }

    private static void AssertLifeTable(
        Workspace workspace,
        string file,
        Func<string, bool> isCompared
    ) =>
        Assert.Equal(
            Repository
                .ReadCsv(Repository.Shared($"reference/{file}"))
                .Select(row => string.Join('|', row.Values))
                .Order(),
            workspace
                .Rows<LifeRow>()
                .Where(row => isCompared(row.RiskGroup))
                .Select(row =>
                    $"{row.RiskGroup}|{row.FromMonth}|{row.ToMonth}|{row.AtRisk}|{row.Lapses}|{row.OtherExits}"
                )
                .Order()
        );

    private static void AssertMatchesReference(Workspace workspace, string data)
    {
        void Each(string file, Action<Dictionary<string, string>, ModelKey> check)
        {
            var rows = Repository
                .ReadCsv(Repository.Shared($"reference/{file}"))
                .FindAll(row => row["data"] == data);
            Assert.NotEmpty(rows);
            Assert.All(rows, row =>
                check(row, new ModelKey("all", row["model"], row["distribution"]))
            );
        }

        var coefficients = workspace.Rows<CoefficientRow>();
        var models = workspace.Rows<ModelRow>();
        var lifetimes = workspace.Rows<LifetimeRow>();
        Each("coefficients.csv", (row, key) =>
        {
            var stored = coefficients.Single(c =>
                c.Key == key && c.Term == row["term"] && c.Level == row["level"]
            );
            Near.Absolute(double.Parse(row["estimate"]), stored.Estimate.Value, 1e-6);
            Near.Relative(double.Parse(row["std_error"]), stored.StdError);
        });
        Each("fits.csv", (row, key) =>
        {
            Near.Printed(
                row["log_likelihood"],
                models.Single(model => model.Key == key).LogLikelihood
            );
            Assert.Equal(
                int.Parse(row["parameters"]),
                models.Single(model => model.Key == key).Parameters
            );
        });
        Each("medians.csv", (row, key) =>
        {
            var median = lifetimes
                .Single(group => group.Key == key && group.RiskGroup == row["risk_group"])
                .MedianMonths;
            Near.Relative(double.Parse(row["median_months"]), median.Value);
            Near.Relative(double.Parse(row["median_lower"]), median.Lower);
            Near.Relative(double.Parse(row["median_upper"]), median.Upper);
        });
    }
}
