using LapsePipeline.Deriving.Rows;
using LapsePipeline.Tests.Outputs;

namespace LapsePipeline.Tests.Fitting;

/// <summary>
/// The laws of three parameters through a run, and what it says of medians beyond the data.
/// </summary>
public class TailTests
{
    private const string ThreeLaws =
        """ "Distributions": ["weibull", "generalised_gamma", "weibull_cure"], """;

    [Fact]
    [Trait("Category", "Slow")]
    public void A_median_beyond_the_data_has_the_range_of_the_models_that_fit_as_well()
    {
        using var workspace = Workspace.Demo(ThreeLaws);
        workspace.Run();

        string[] show = ["show", "--model", "overall", "--distribution", "weibull"];
        var text = workspace.Lapse(show).Succeeded().Output;
        var group = workspace
            .Lapse([.. show, "--json"])
            .Json.GetProperty("segments")[0]
            .GetProperty("groups")[0];

        Assert.Contains("45.2 to never", text);
        Assert.Equal(3, group.GetProperty("range_models").GetInt32());
        Near.Printed("45.2", group.GetProperty("range_lowest").GetDouble());
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_model_that_fits_far_worse_is_no_rival()
    {
        using var workspace = Workspace.Demo(
            """ "Distributions": ["weibull", "lognormal", "generalised_gamma"], """
        );
        workspace.Run();

        // By age and score the Weibull is within 1 of the generalised gamma, and the lognormal 142
        // behind.
        var medians = workspace
            .Rows<LifetimeRow>()
            .Where(row =>
                row is { RiskGroup: "age=45+, score=Medium", Key.Distribution: not "lognormal" }
            )
            .Select(row => row.MedianMonths.Value);

        Assert.Contains($"{medians.Min():N1} to {medians.Max():N1}", workspace.WriteReport());
    }

    [Theory]
    [InlineData("generalised_gamma")]
    [InlineData("weibull_cure")]
    [Trait("Category", "Slow")]
    public void Each_gives_indices_a_forecast_and_predictions(string law)
    {
        using var workspace = Workspace.Demo($""" "Distributions": ["{law}"], """);
        workspace.Run();
        const string Group = "age=18-34, score=Low";

        var indices = workspace
            .Rows<IndexRow>()
            .Where(row => row.RiskGroup == Group)
            .ToDictionary(row => row.Month);
        var prediction = workspace
            .Lapse("predict", "age=30", "score=Low", "--duration", "12", "--json")
            .Json;

        var inSecondYear = 1 - indices[24].Survival.Value / indices[12].Survival.Value;
        Near.Absolute(inSecondYear, prediction.GetProperty("lapse_probability").GetDouble(), 1e-6);
        Assert.True(indices[12].LapseIndex.Lower > 1);
        Assert.InRange(
            workspace
                .Rows<ForecastTotalRow>()
                .Last(row => row.RiskGroup == "baseline")
                .ExpectedLapses.Value,
            300,
            2000
        );
        Assert.Contains(law, workspace.WriteReport());
        Assert.True(
            workspace.Lapse("reproduce", "1", "--json").Json.GetProperty("agrees").GetBoolean()
        );
    }

    [Fact]
    public void Where_half_never_lapse_the_report_and_a_prediction_say_so()
    {
        using var workspace = Workspace.Demo(""" "Distributions": ["weibull_cure"], """);
        workspace.Run();

        var prediction = workspace.Lapse("predict", "age=45+", "score=High", "--json").Json;

        Assert.Contains("never lapse", prediction.GetProperty("note").GetString());
        Assert.Contains("half of it never lapses", workspace.WriteReport());
    }

    [Fact]
    public void Incidence_counts_those_who_died_as_neither_lapsed_nor_in_force()
    {
        using var workspace = new Workspace(
            """{ "Input": { "Columns": { "Count": "n" } }, "Study": { "Months": [6] } }"""
        );
        workspace.LoadText(
            """
            inception_date,lapse_date,status,n
            2020-01-01,2020-03-15,Death,50
            2020-01-01,2020-09-15,Lapsed,25
            2020-01-01,,Active,25
            """
        );
        workspace.Run("2020-12-31");

        var rows = workspace.Rows<IncidenceRow>();

        Assert.Equal(
            [(6, 0.5, 0, 0.5), (12, 0.25, 0.25, 0.5)],
            rows.Select(row => (row.Month, row.InForce, row.Lapsed.Value, row.OtherExits.Value))
        );
        Near.Absolute(
            0.5 * 2.5 + 0.25 * 8.5 + 0.25 * 12,
            rows[1].RestrictedMeanMonths.Value,
            1e-12
        );
        Assert.Contains("What became of the policies", workspace.WriteReport());
    }
}
