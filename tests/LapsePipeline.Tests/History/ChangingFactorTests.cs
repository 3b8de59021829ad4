using LapsePipeline.Deriving.Rows;
using LapsePipeline.Tests.Drafting;
using LapsePipeline.Tests.Drivers;
using LapsePipeline.Tests.Shapes;

namespace LapsePipeline.Tests.History;

/// <summary>
/// What a factor with a Timing does to fits, warnings, scores, drivers and drafts.
/// </summary>
public class ChangingFactorTests(ITestOutputHelper output)
{
    private const string ByPay = """ "Factors": [{ "Name": "pay", "Timing": "Current" }] """;
    private const string Weibull = """ "Distributions": ["weibull"] """;

    [Fact]
    [Trait("Category", "Slow")]
    public void A_fit_agrees_with_coxph_on_start_and_stop_rows()
    {
        var book = HistoryBook.Switchers(seed: 1, policies: 3_000, debitRatio: 0.6);
        using var workspace = EpisodeCountTests.Counted(
            book,
            $"""{ByPay}, "Distributions": ["cox"]"""
        );
        var episodes = new Recount(book, "PolicyMonths", DateOnly.MinValue)
            .Months()
            .GroupBy(month => (month.Policy.Id, month.Pay))
            .Select(months =>
                $"{months.First().Month},{months.Last().Month + 1},{(months.Last().Lapses ? 1 : 0)},{months.Key.Pay}"
            );
        var rows = workspace.Write(
            "episodes.csv",
            ShapeReadings.Csv("start,stop,event,pay", episodes)
        );

        var inR = RScript.Run("History/coxph.R", "survival", rows)["effect"].Single();

        // Two levels are coded 1 and −1, so R's difference between them is twice as large.
        var debit = Debit(workspace);
        Near.Relative(double.Parse(inR["estimate"]), 2 * debit.Estimate.Value, 1e-6);
        Near.Relative(double.Parse(inR["std_error"]), 2 * debit.StdError, 1e-6);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(1.0)]
    [InlineData(0.6)]
    public void The_limits_of_a_factor_that_only_survivors_change_hold_the_truth(double ratio)
    {
        var effects = new List<CoefficientRow>();
        for (var seed = 0; seed < 200; seed++)
        {
            var book = HistoryBook.Switchers(seed, policies: 1_000, ratio);
            using var workspace = EpisodeCountTests.Counted(book, $"{ByPay}, {Weibull}");
            effects.Add(Debit(workspace));
        }

        var truth = Math.Log(ratio) / 2;
        var held = effects.Count(row => row.Estimate.Lower <= truth && truth <= row.Estimate.Upper);
        var meanRatio = Math.Exp(2 * effects.Average(row => row.Estimate.Value));
        output.WriteLine($"Ratio {ratio}: held in {held} of 200, mean estimate {meanRatio:F3}");
        Assert.InRange(held, 184, 196);
        Near.Relative(ratio, meanRatio, 0.02);
    }

    [Fact]
    public void Switchers_are_named_without_a_timing_and_have_no_effect_with_one()
    {
        static string Case(string name) =>
            Repository.File($"tests/LapsePipeline.Tests/Fixtures/history/switchers/{name}");
        var settings = File.ReadAllText(Case("lapse.json"));
        using var workspace = new Workspace(settings);
        workspace.Load(Case("2023.csv.gz"));
        workspace.Load(Case("2024.csv.gz"));

        workspace.Run();
        var warning = workspace.Rows<WarningRow>().Single(row => row.Code == "factor_changes");
        Assert.Contains("Timing", warning.Message);

        workspace.Configure(settings.Replace("\"pay\"", "\"pay\", \"Timing\": \"Current\""));
        workspace.Run();
        var medians = workspace.Query<double>(
            "SELECT median_months FROM latest_lifetimes WHERE risk_group LIKE 'pay=%'"
        );
        Assert.Equal(2, medians.Count);
        Assert.All(medians, median => Assert.InRange(median, 32, 35));
        Assert.DoesNotContain("factor_changes", workspace.RunWarnings());
    }

    [Fact]
    public void A_correction_that_reaches_leavers_too_is_no_history()
    {
        var book = HistoryBook.Switchers(seed: 2, policies: 1_000, debitRatio: 1);
        string Extract(int wrong) =>
            ShapeReadings.Csv(
                "policy_id,inception_date,exit_date,pay",
                book.Select(
                    (policy, row) =>
                        $"{policy.Id},{policy.Inception:O},{policy.Exit:O},{(row % 2 == 0 || row < wrong ? "cash" : "debit")}"
                )
            );
        using var workspace = new Workspace(
            $$"""{ "Study": { "Factors": [{ "Name": "pay" }], {{Weibull}} } }"""
        );

        workspace.LoadText(Extract(wrong: 100));
        workspace.LoadText(Extract(wrong: 0), new() { AsAt = new DateOnly(2024, 1, 31) });
        workspace.Run();

        Assert.DoesNotContain("factor_changes", workspace.RunWarnings());
    }

    [Theory]
    [InlineData("first")]
    [InlineData("pay")]
    [InlineData("claims")]
    [InlineData("premium")]
    [Trait("Category", "Slow")]
    public void A_policy_is_scored_at_its_last_known_level_from_periods_or_from_one_row(
        string model
    )
    {
        var book = HistoryBook.Awkward(seed: 3);
        using var workspace = EpisodeCountTests.Counted(book, HistoryBook.TimedFactors);
        workspace.Write("today.csv", HistoryBook.Extract(book, HistoryBook.Last));
        var expected = book.Where(policy =>
                policy.Exit is null && policy.Terms[^1].AsAt == HistoryBook.Last
            )
            .Select(policy => new PolicyMonth(
                policy,
                Month: 0,
                policy.Terms.Count - 1,
                Lapses: false
            ))
            .ToDictionary(
                month => month.Policy.Id,
                month =>
                    month.Groups.Single(group => group.StartsWith(model, StringComparison.Ordinal))
            );

        foreach (var file in new[] { "extract.csv", "today.csv" })
        {
            workspace.Lapse("predict", file, "--model", model, "--out", "scores.csv").Succeeded();
            var groups = File.ReadLines(workspace["scores.csv"])
                .Select(line => line.Split(','))
                .Where(cells => cells[5] != "" && expected.ContainsKey(cells[1]))
                .ToDictionary(cells => cells[1], cells => cells[5]);
            Assert.Equal(expected, groups);
        }
    }

    [Theory]
    [InlineData(1.0, new string[0])]
    [InlineData(0.5, new[] { "pay" })]
    public void Drivers_follow_a_factors_timing(double ratio, string[] drivers)
    {
        var book = HistoryBook.Switchers(seed: 4, policies: 6_000, ratio);

        var report = DriverReadings.Examine(
            HistoryBook.PeriodFile(book),
            HistoryBook.Settings(ByPay)
        );

        Assert.Equal(drivers, report.Drivers());
        Assert.Equal(6_000, report.Policies);
        Assert.All(report.Factors, factor => Assert.Equal(Settings.Timing.Current, factor.Timing));
        if (drivers.Length > 0)
            Near.Relative(ratio, report.RateOf("pay", "debit"), 0.1);
    }

    [Fact]
    public void Init_drafts_a_timing_and_never_current_for_claims()
    {
        var random = new Random(5);
        IEnumerable<string> Terms(int policy)
        {
            var inception = HistoryBook.First.AddDays(random.Next(365));
            var (pay, premium) = ("cash", 100.0 + random.Next(400));
            for (var term = inception; term < HistoryBook.Last; term = term.AddYears(1))
            {
                var exit = random.Next(6) == 0 ? $"{term.AddDays(30 + random.Next(300)):O}" : "";
                var accident = random.Next(5) == 0 ? "yes" : "no";
                yield return $"P{policy},{inception:O},{term:O},{exit},{pay},{premium:F2},{random.Next(7) / 5},{accident}";
                if (exit != "")
                    yield break;

                pay = random.Next(4) == 0 ? "debit" : pay;
                premium *= 0.98 + random.NextDouble() / 10;
            }
        }

        using var workspace = new Workspace();
        var rows = Enumerable.Range(0, 1_500).SelectMany(Terms);
        const string Header =
            "policy_id,inception_date,term_start,exit_date,pay,premium,claims,accident";
        var file = workspace.Write("terms.csv", ShapeReadings.Csv(Header, rows));

        var lines = workspace.Init(file).Text.Split('\n');

        string LineOf(string name) => lines.Single(line => line.Contains($"\"Name\": \"{name}\""));
        Assert.Contains("\"Current\"", LineOf("pay"));
        Assert.Contains("\"Change\"", LineOf("premium"));
        Assert.Contains("\"Previous\"", LineOf("claims"));
        Assert.Contains("\"Previous\"", LineOf("accident"));

        // None of them matters here, so they are only suggested.
        workspace.Configure(string.Join('\n', lines).Replace("// { ", "{ "));
        workspace.Load(file);
        Assert.True(workspace.Run().IsNew);
        Assert.Contains(workspace.Rows<LifetimeRow>(), row => row.RiskGroup == "claims=1+");
    }

    [Fact]
    public void A_timing_without_any_history_gets_a_warning()
    {
        var book = HistoryBook.Switchers(seed: 6, policies: 300, debitRatio: 1);
        var rows = book.Select(policy => policy.Row(policy.Terms[^1], HistoryBook.Last));
        using var dated = EpisodeCountTests.Counted(book, ByPay);
        using var once = new Workspace(HistoryBook.Settings(ByPay, input: """ "Input": {} """));

        once.LoadText(ShapeReadings.Csv(HistoryBook.Header, rows));
        once.Run();

        Assert.Contains("no_history", once.RunWarnings());
        Assert.DoesNotContain("no_history", dated.RunWarnings());
    }

    private static CoefficientRow Debit(Workspace workspace) =>
        workspace.Rows<CoefficientRow>().Single(row => row.Term == "pay" && row.Level == "debit");
}
