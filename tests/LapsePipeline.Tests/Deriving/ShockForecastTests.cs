using System.Text.Json.Nodes;
using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Tests.Deriving;

/// <summary>
/// Rates are 10% a year, with 60% in the third. 810 policies are entering that year and 292 their
/// fifth, so 486 + 29.2 will lapse.
/// </summary>
public class ShockForecastTests
{
    private const string Case = "tests/LapsePipeline.Tests/Fixtures/figures/shock-forecast";

    [Theory]
    [InlineData(null)]
    [InlineData("grouped_ph")]
    [InlineData("known_baseline")]
    [Trait("Category", "Slow")]
    public void The_forecast_and_the_prediction_follow_the_shock(string named)
    {
        using var workspace = RunCase(named);

        var forecast = workspace.YearAhead();
        Assert.Equal(1102, forecast.Policies);
        Near.Absolute(515.2, forecast.ExpectedLapses.Value, 1);
        Assert.Equal(named ?? workspace.ChosenDistribution(), forecast.Key.Distribution);
        Near.Absolute(0.6, ChanceInThirdYear(workspace), 0.001);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_prediction_may_name_a_model_that_was_not_chosen()
    {
        using var workspace = RunCase(named: "weibull");

        Near.Absolute(0.6, ChanceInThirdYear(workspace, "--distribution", "grouped_ph"), 0.001);
        Near.Printed("0.306", ChanceInThirdYear(workspace));
    }

    [Fact]
    public void A_law_that_is_named_forecasts_with_a_warning_of_what_fits_better()
    {
        using var workspace = RunCase(named: "weibull");

        Assert.Equal("weibull", workspace.YearAhead().Key.Distribution);
        Assert.Contains("poor_fit", workspace.WarningCodes());
        Assert.Contains("free_baseline_fits_better", workspace.WarningCodes());
    }

    [Fact]
    public void The_default_distributions_follow_the_shock_too()
    {
        using var workspace = RunCase(study => study.Remove("Distributions"));

        Assert.Equal("flexible", workspace.ChosenDistribution());
        Near.Relative(515.2, workspace.YearAhead().ExpectedLapses.Value, 0.03);
    }

    [Fact]
    public void Two_entry_months_are_too_few_for_a_calendar()
    {
        using var workspace = RunCase(named: null);

        Assert.Contains("no_calendar", workspace.WarningCodes());
        Assert.Empty(workspace.Rows<CalendarEffectRow>());
    }

    private static Workspace RunCase(string named) =>
        RunCase(study =>
        {
            if (named is not null)
                study["Forecast"] = new JsonObject { ["Distribution"] = named };
        });

    private static Workspace RunCase(Action<JsonObject> changeStudy)
    {
        var settings = JsonNode.Parse(File.ReadAllText(Repository.File($"{Case}/lapse.json")));
        var study = settings["Study"].AsObject();
        study["ReferenceTable"] = Repository.File($"{Case}/ref.csv");
        changeStudy(study);

        var workspace = new Workspace(settings.ToJsonString());
        workspace.Load(Repository.File($"{Case}/book.csv"));
        workspace.Run();
        return workspace;
    }

    private static double ChanceInThirdYear(Workspace workspace, params string[] flags)
    {
        var prediction = workspace.Lapse(["predict", "--duration", "24", "--json", .. flags]).Json;
        return prediction.GetProperty("lapse_probability").GetDouble();
    }
}
