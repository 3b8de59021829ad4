using LapsePipeline.Deriving;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Generation;
using LapsePipeline.Settings;

namespace LapsePipeline.Tests.Deriving;

public class ForecastTests(ITestOutputHelper output)
{
    private const string TrueModel =
        """{ "Study": { "Distributions": ["weibull"], "Models": [{ "Terms": ["age", "score"] }], "Months": [12], "Percentiles": [50] } }""";

    [Fact]
    [Trait("Category", "Slow")]
    public void At_a_million_policies_the_forecast_is_within_two_percent_and_a_rise_in_one_group_is_flagged()
    {
        using var workspace = new Workspace(TrueModel);
        var book = workspace.Simulate(
            "book.csv",
            new Simulation { Policies = 1_000_000, OtherExitRate = 0.02 }
        );
        workspace.Load(book);
        workspace.Run("2024-12-31");

        var rows = File.ReadLines(book)
            .Skip(1)
            .Select(line => line.Split(','))
            .Where(row => row[1][..4] != "2025");
        var followed = rows.Count(row => row[2].StartsWith("2025", StringComparison.Ordinal));
        var forecast = workspace.One<double>("SELECT sum(expected_lapses) FROM latest_forecasts");
        output.WriteLine($"forecast {forecast:N0}, followed {followed:N0}");
        Near.Relative(followed, forecast, 0.02);

        workspace.Run("2025-01-31");
        Assert.Equal(
            (29, 0),
            workspace.One<(int, int)>("SELECT count(*), sum(is_flagged) FROM latest_drift")
        );

        var group = rows.Where(row => row[4] == "Low" && int.Parse(row[3]) < 35).ToList();
        var extra = group
            .Where(row => row[2] + row[5] == "")
            .Take(group.Count(row => row[2].StartsWith("2025-01", StringComparison.Ordinal)) / 5);
        workspace.LoadText(
            Workspace.Header
                + string.Concat(extra.Select(row => $"{row[0]},{row[1]},2025-01-20,{row[3]},Low\n"))
        );
        workspace.Run("2025-01-31");
        Assert.Equal(
            "age=0-34, score=Low",
            workspace.One<string>("SELECT risk_group FROM latest_drift WHERE is_flagged")
        );
        Assert.Single(workspace.Rows<WarningRow>(), row => row.Code == "drift_lapses");
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Forecast_limits_of_risk_groups_and_of_their_totals_cover_as_stated()
    {
        var study = new StudySettings
        {
            Distributions = ["weibull"],
            Models = [new() { Terms = ["age", "score"] }],
        };
        var settings = new RunSettings(new(), study, Source: null, ReferenceRates: null);

        IEnumerable<BacktestRow> BacktestOfBook(int seed)
        {
            var truth = new Simulation
            {
                Policies = 6000,
                Seed = seed,
                OtherExitRate = 0.02,
            };
            var source = new GeneratedSource(truth);
            return ModelBacktest.Run(source, settings, new(2024, 12, 31), truth.CutOff, default);
        }

        static bool LimitsHeld(BacktestRow row) =>
            row.ActualLapses >= row.ExpectedLapses.Lower
            && row.ActualLapses <= row.ExpectedLapses.Upper;

        static double Coverage(IEnumerable<BacktestRow> rows) =>
            rows.Average(row => LimitsHeld(row) ? 1.0 : 0);

        var rows = Enumerable.Range(1, 300).SelectMany(BacktestOfBook).ToList();
        var ofGroups = Coverage(rows.Where(row => row.RiskGroup != "baseline"));
        var ofTotals = Coverage(rows.Where(row => row.RiskGroup == "baseline"));
        output.WriteLine($"groups {ofGroups:P1}, totals {ofTotals:P1}");
        Assert.InRange(ofGroups, 0.935, 0.965);

        // A total's limits allow for the level to move, and in these books it never does.
        Assert.InRange(ofTotals, 0.92, 0.99);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void At_most_one_unchanged_month_in_twenty_raises_any_flag()
    {
        var flagged = 0;
        for (var seed = 1; seed <= 4; seed++)
        {
            using var workspace = new Workspace(TrueModel);
            workspace.Load(
                workspace.Simulate(
                    "book.csv",
                    new Simulation { Policies = 20_000 * seed, Seed = seed }
                )
            );
            for (var month = 0; month <= 25; month++)
                workspace.Run(new DateOnly(2023, 12, 1).AddMonths(month).AddDays(-1).Iso());
            Assert.Equal(
                25,
                workspace.One<int>(
                    "SELECT count(DISTINCT run_id) FROM drift WHERE measure = 'lapses'"
                )
            );
            flagged += workspace.One<int>(
                "SELECT count(DISTINCT run_id) FROM drift WHERE is_flagged"
            );
        }

        output.WriteLine($"{flagged} of 100 months flagged");
        Assert.InRange(flagged, 0, 5);
    }

    [Fact]
    public void A_correction_that_moves_a_median_is_flagged()
    {
        using var workspace = Workspace.Demo();
        workspace.Run("2001-03-31");
        workspace.LoadText(
            System.Text.RegularExpressions.Regex.Replace(
                DemoBook.Policies(),
                @",(1999|2000)-0[1-9]-\d\d(,2\d,Low)",
                ",$2"
            ),
            new() { Accept = ["past_rewritten"] }
        );
        workspace.Run();
        Assert.Contains(workspace.Rows<DriftRow>(), row =>
            row
                is {
                    Measure: DriftMeasure.MedianMonths,
                    RiskGroup: "age=18-34, score=Low",
                    IsFlagged: true,
                    Change: > 0.1
                }
        );
    }

    [Fact]
    public void Under_a_constant_hazard_each_policy_in_force_is_forecast_in_closed_form_the_newest_and_the_unclassified_too()
    {
        // In a year, a loses half and b a fifth; together 35%.
        using var workspace = new Workspace(
            """
            { "Input": { "Columns": { "Amount": "amount" } },
              "Study": { "Boundaries": [12], "Distributions": ["exponential"], "Factors": [{ "Name": "kind" }], "Forecast": { "Months": 24, "Model": "kind" } } }
            """
        );
        workspace.LoadText(
            """
            id,inception_date,lapse_date,kind,count,amount
            1,2020-01-01,2020-06-01,a,50,1
            2,2020-01-01,,a,50,5000
            3,2020-01-01,2020-06-01,b,20,1
            4,2020-01-01,,b,80,800
            5,2020-12-31,,a,10,1000
            6,2020-12-20,,,40,40
            """
        );
        workspace.Run("2020-12-31");

        var year = workspace.Query<(string Group, string Basis, double Lapses, double Amount)>(
            "SELECT risk_group, basis, sum(expected_lapses), sum(expected_amount) FROM latest_forecasts WHERE months_ahead <= 12 GROUP BY 1, 2 ORDER BY 1"
        );
        Assert.Equal(
            [("kind=(missing)", "overall"), ("kind=a", "model"), ("kind=b", "model")],
            year.Select(row => (row.Group, row.Basis))
        );
        Assert.All(
            new (double Lapses, double Amount)[] { (14, 14), (30, 3000), (16, 160) }.Zip(year),
            pair =>
            {
                Near.Relative(pair.First.Lapses, pair.Second.Lapses, 1e-8);
                Near.Relative(pair.First.Amount, pair.Second.Amount, 1e-8);
            }
        );
        Near.Relative(
            60 * 0.75 + 80 * 0.36 + 40 * (1 - 0.65 * 0.65),
            workspace.One<double>(
                "SELECT expected_lapses FROM latest_forecast_totals WHERE risk_group = 'baseline' AND months_ahead = 24"
            ),
            1e-8
        );
    }

    [Fact]
    public void A_large_group_that_has_never_lapsed_is_forecast_next_to_no_lapses()
    {
        using var workspace = new Workspace(
            """{ "Study": { "Boundaries": [12], "Distributions": ["exponential"], "Factors": [{ "Name": "kind" }] } }"""
        );
        workspace.LoadText(
            "id,inception_date,lapse_date,kind,count\n1,2020-01-01,2020-06-01,a,200\n2,2020-01-01,,a,800\n3,2020-01-01,,b,1000\n"
        );
        workspace.Run("2020-12-31");
        var year = workspace.Query<(string Basis, double Lapses)>(
            "SELECT basis, sum(expected_lapses) FROM latest_forecasts GROUP BY risk_group"
        );
        Assert.Equal(["model", "no_lapses"], year.Select(row => row.Basis));
        Near.Relative(160, year[0].Lapses, 1e-8);
        Near.Relative(1000 * (1 - Math.Pow(0.9, 0.5 / 100.5)), year[1].Lapses, 1e-8);
    }

    [Fact]
    public void A_curve_so_steep_that_everyone_lapses_still_has_a_forecast()
    {
        using var workspace = new Workspace(
            """{ "Study": { "IntervalMonths": 1, "Distributions": ["weibull"], "Factors": [], "Forecast": { "Months": 36 } } }"""
        );
        var rows = Enumerable
            .Range(0, 24)
            .Select(i => $"n{i},{new DateOnly(2021, 1, 5 + i).AddMonths(i % 10):O},,{1 + i}\n");
        workspace.LoadText(
            "id,inception_date,lapse_date,count\na,2019-01-01,2019-12-05,5\nb,2019-01-01,2020-01-05,30\nc,2019-01-01,2020-02-05,9\n"
                + string.Concat(rows)
        );
        workspace.Run("2021-10-31");
        Near.Relative(300, workspace.Rows<ForecastTotalRow>()[^1].ExpectedLapses.Value, 1e-9);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_back_test_of_the_savings_book_has_the_actual_and_naive_lapses_of_a_recount()
    {
        using var workspace = new Workspace(Fitting.ReferenceBookTests.SavingsSettings);
        workspace.Load(Repository.Shared("data/eu_savings.csv"));
        var policies = Repository.ReadCsv(Repository.Shared("data/eu_savings.csv"));
        foreach (var year in new[] { 2003, 2004, 2005, 2006 })
        {
            int Year(Dictionary<string, string> row, string column) => int.Parse(row[column][..4]);
            (int InForce, int Lapses) Followed(int after)
            {
                var inForce = policies.FindAll(row =>
                    Year(row, "issue.date") <= after && Year(row, "termination.date") > after
                );
                var lapses = inForce.Count(row =>
                    row["lapse.reason"] == "Surrender" && Year(row, "termination.date") == after + 1
                );
                return (inForce.Count, lapses);
            }

            using var source = workspace.Pipeline.OpenSource();
            var row = ModelBacktest
                .Run(
                    source,
                    workspace.Pipeline.RunSettings(),
                    new(year, 12, 31),
                    new(2007, 12, 31),
                    default
                )
                .Single(row => row is { IsChosen: true, RiskGroup: "baseline" });
            Assert.Equal(Followed(year), ((int)row.Policies, (int)row.ActualLapses));
            Near.Relative(
                (double)Followed(year - 1).Lapses / Followed(year - 1).InForce * row.Policies,
                row.NaiveLapses,
                1e-9
            );
        }
    }
}
