using System.Text.Json;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Intake.Rates;
using LapsePipeline.Settings;
using LapsePipeline.Tests.Actuarial;
using LapsePipeline.Tests.Outputs;

namespace LapsePipeline.Tests.Deriving;

public class SeriesTests
{
    private const string Rates =
        """ "Series": [{ "Name": "rates", "File": "rates.csv", "LagMonths": 3 }], """;

    // Rates rose by 1 in October 2023, and the hazard rose by a half three months later.
    private static readonly MovingBook Book = new() { Policies = 30_000, LateLevel = 1.5 };

    [Theory]
    [InlineData("month,rates\n2024-01,1\n2024-02,2\n", 1, 2)]
    [InlineData("Ten-year yield\n\nDATE;DGS10\n01.01.2024;1,5\n01.02.2024;2,5\n", 1.5, 2.5)]
    [InlineData("date,rates\n02/01/2024,2\n01/01/2024,1\n", 1, 2)]
    [InlineData(
        "observation_date,x\n2024-01-02,1\n2024-01-03,.\n2024-01-04,2\n2024-02-01,-3\n",
        1.5,
        -3
    )]
    [InlineData("period,other,rates\n2024M01,9,1\n2024M02,9,2\n", 1, 2)]
    [InlineData("quarter,rates\n2023-Q4,1\n2024-Q1,2\n", 2, 2)]
    [InlineData("date,rates\n2023-10-01,1\n2024-01-01,2\n2024-04-01,3\n", 2, 2)]
    [InlineData("date,rates\n2023-12-31,1\n2024-03-31,2\n2024-06-30,3\n", 1, 1)]
    [InlineData("year,rates\n2023,1\n2024,2\n", 2, 2)]
    [InlineData("month,rates\nJan 2024,1\nFeb 2024,2\n", 1, 2)]
    public void A_file_is_read_in_the_forms_that_publishers_use(
        string file,
        double january,
        double february
    )
    {
        var series = Read(file);

        Assert.Equal(january, series.In(new(2024, 1, 1)));
        Assert.Equal(february, series.In(new(2024, 2, 1)));
    }

    [Theory]
    [InlineData("month,rates\n2024-01,1\nsoon,2\n", "line 3: 'soon' is not a date")]
    [InlineData("month,rates\n2024-01,1\n2024-01,2\n", "line 3: an earlier row")]
    [InlineData("month,rates\n2024-01,high\n", "line 2: 'high'")]
    [InlineData("month,a,b\n2024-01,1,2\n", "no column 'rates'")]
    public void A_file_that_cannot_serve_is_refused_with_its_line(string file, string message) =>
        Refusal.Of(() => Read(file), ExitCode.InputRefused, "rates.csv", message);

    [Fact]
    [Trait("Category", "Slow")]
    public void A_scenario_shifts_the_forecast_and_the_projection_after_the_lag()
    {
        using var workspace = Book.Loaded(
            Rates
                + """ "Scenarios": [{ "Name": "rise", "Series": { "rates": 2 } }], "Basis": { "By": [], "UltimateFrom": 1 }, """
        );
        workspace.Write("rates.csv", Months(upTo: new(2024, 12, 1)));
        var run = workspace.Run().Run;

        var effect = Assert.Single(workspace.Rows<SeriesEffectRow>());
        var multiple = Math.Exp(2 * effect.Estimate.Value);
        var stressed = workspace.Rows<ScenarioForecastRow>();
        var forecast = workspace
            .Rows<ForecastTotalRow>()
            .FindAll(row => row.RiskGroup == "baseline");
        double HazardOfSecondYear(string scenario) =>
            workspace.Rows<ProjectionRow>().FindAll(row => row.Scenario == scenario) is var years
                ? Math.Log(years[0].InForce / years[1].InForce)
                : 0;

        Near.Absolute(Math.Log(1.5), effect.Estimate.Value, 0.06);
        Near.Relative(forecast[2].ExpectedLapses.Value, stressed[2].ExpectedLapses.Value, 1e-9);
        Near.Relative(
            multiple,
            (stressed[3].ExpectedLapses.Value - stressed[2].ExpectedLapses.Value)
                / (forecast[3].ExpectedLapses.Value - forecast[2].ExpectedLapses.Value),
            0.02
        );
        Near.Relative(multiple, HazardOfSecondYear("rise") / HazardOfSecondYear("base"), 1e-9);
        Assert.Contains("A rise of 1 in rates goes with", workspace.WriteReport());
        Assert.DoesNotContain(workspace.Codes(), code =>
            code.StartsWith("series", StringComparison.Ordinal)
        );

        File.Delete(workspace["rates.csv"]);
        workspace.Lapse("reproduce", $"{run.RunId}").Succeeded();
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_replay_does_not_see_a_series_past_its_own_cut_off()
    {
        using var workspace = new MovingBook().Loaded(Rates);

        double ReplayWith(Func<DateOnly, double> value)
        {
            workspace.Write("rates.csv", Months(upTo: new(2024, 12, 1), value));
            workspace.Run();
            return workspace.Rows<TrackRecordRow>()[^1].ExpectedLapses.Value;
        }

        Assert.Equal(
            ReplayWith(month => month.Month % 5),
            ReplayWith(month => month.Year < 2024 ? month.Month % 5 : 100)
        );
    }

    [Fact]
    public void A_gap_and_an_early_end_are_named()
    {
        using var workspace = new MovingBook().Loaded(Rates);
        workspace.Write("rates.csv", Months(upTo: new(2024, 5, 1)).Replace("2020-03,0\n", ""));

        workspace.Run();

        var warnings = workspace
            .Rows<WarningRow>()
            .ToDictionary(warning => warning.Code, warning => warning.Message);
        Assert.Contains("lacks 1 month(s), from 2020-03", warnings["series_gap"]);
        Assert.Contains(
            "ends in 2024-05, and the study needs it up to 2024-09",
            warnings["series_ends_early"]
        );
    }

    [Fact]
    public void A_scenario_must_name_a_series_of_the_study()
    {
        using var workspace = new Workspace(
            """{ "Study": { "Scenarios": [{ "Name": "rise", "Series": { "rats": 1 } }] } }"""
        );

        Refusal.Of(
            () => workspace.Settings(),
            ExitCode.Usage,
            "Study.Scenarios[0].Series has 'rats'"
        );
    }

    // Beside a random walk, an independent fit from 1996 gives these effects, each with an error of 0.06.
    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("treasury_10y", 0.05)]
    [InlineData("unemployment", 0.12)]
    public void The_whole_life_book_has_its_reference_effects(string name, double effect)
    {
        var file = JsonSerializer.Serialize(Repository.Shared("data/us_economy.csv"));
        using var workspace = RealStudy.Run(
            "us_whole_life",
            $$""" "Series": [{ "Name": "{{name}}", "File": {{file}} }], """
        );

        var (value, lower, upper) = Assert.Single(workspace.Rows<SeriesEffectRow>()).Estimate;

        Near.Absolute(effect, value, 0.04);
        Near.Absolute(0.06, (upper - lower) / 3.92, 0.02);
    }

    private static string Months(DateOnly upTo, Func<DateOnly, double> value = null)
    {
        value ??= month => month >= new DateOnly(2023, 10, 1) ? 1 : 0;
        var months = Enumerable
            .Range(0, 120)
            .Select(new DateOnly(2016, 1, 1).AddMonths)
            .Where(month => month <= upTo);
        return "month,rates\n"
            + string.Concat(months.Select(month => $"{month:yyyy-MM},{value(month)}\n"));
    }

    private static SeriesValues Read(string file)
    {
        using var workspace = new Workspace();
        return new SeriesReader(
            workspace.Write("rates.csv", file),
            new() { Name = "rates" },
            new()
        ).Read();
    }
}
