using System.Text.RegularExpressions;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Survival;
using LapsePipeline.Tests.Actuarial;

namespace LapsePipeline.Tests.Outputs;

/// <summary>Words where a number would mean nothing, or would mislead.</summary>
public class WordsTests
{
    [Theory]
    [InlineData(31.0, 28.1, 34.0, "31.0 (28.1 to 34.0)")]
    [InlineData(4.0, 0.0, 10.0, "4.0 (0.0 to 10.0)")]
    [InlineData(300.0, 90.0, 5000.0, "300.0 (at least 90.0)")]
    [InlineData(60.0, 5.0, 500.0, "too uncertain")]
    [InlineData(60.0, 5.0, null, "too uncertain")]
    [InlineData(1201.0, 1100.0, 1300.0, "not reached")]
    public void A_median_is_a_number_only_where_that_means_something(
        double value,
        double lower,
        double? upper,
        string shown
    ) => Assert.Equal(shown, Figures.Median(new Estimate(value, lower, upper), "N1"));

    [Fact]
    [Trait("Category", "Slow")]
    public void Where_lapses_stop_no_command_prints_a_median()
    {
        using var workspace = FigureCase.Run("lapses-stop");

        var summary = workspace.Lapse("show").Succeeded().Output;
        var report = Regex.Replace(workspace.WriteReport(), "<[^>]*>", " ");
        var prediction = workspace.Lapse("predict").Succeeded().Output;

        Assert.All([summary, report], text =>
            Assert.Matches("About (19|20|21)% lapse, and then lapses all but stop", text)
        );
        Assert.Contains("not reached", prediction);
        Assert.All([summary, report, prediction], text =>
            Assert.DoesNotMatch(@"\d,\d{3},\d{3}|\d\.\de\d", text)
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_headline_of_whole_years_has_the_limits_of_the_table()
    {
        using var workspace = FigureCase.Run("whole-years");

        Assert.Contains("95% limits 29.3 to 41.6", workspace.Lapse("show").Succeeded().Output);
        Assert.Contains("95% limits 29.3 to 41.6", workspace.WriteReport());
    }

    // Of 1,000, 101 lapse in the first month, and the others last out the year or die in it.
    [Theory]
    [InlineData("Active", "", "By month 12, 10% had lapsed.")]
    [InlineData("Death", "2020-06-15", "By month 12, 10% would have lapsed if nobody had died.")]
    [Trait("Category", "Slow")]
    public void A_share_says_when_it_assumes_that_nobody_dies(
        string status,
        string exit,
        string sentence
    )
    {
        using var workspace = new Workspace();
        workspace.LoadText(
            $"""
            id,inception_date,lapse_date,status,count
            1,2020-01-01,2020-01-15,Lapsed,101
            2,2020-01-01,{exit},{status},400
            3,2020-01-01,,Active,499
            """
        );
        workspace.Run("2020-12-31");

        Assert.Contains(sentence, workspace.Lapse("show").Succeeded().Output);
    }

    [Fact]
    public void A_policy_whose_months_were_used_is_not_called_left_out()
    {
        using var workspace = new Workspace("""{ "Study": { "IntervalMonths": 12 } }""");
        workspace.LoadText(
            """
            id,inception_date,lapse_date,count
            whole year,2020-01-01,,70
            lapsed,2020-01-01,2020-03-15,30
            five months,2020-08-01,,20
            ten days,2020-12-22,,3
            """
        );
        workspace.Run("2020-12-31");

        Assert.Contains(
            "100 policies analysed, 20 more counted by month only, 3 left "
                + "out: 3 not observed for a whole month.",
            workspace.Lapse("show").Succeeded().Output
        );
        Assert.Equal([100, 23], workspace.Rows<PolicyCountRow>().Select(row => row.Policies));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_run_before_every_policy_says_that_none_was_analysed()
    {
        using var workspace = new Workspace();
        workspace.LoadText(Workspace.Header + "A,2020-01-01,2021-01-05,30,Low\n");
        workspace.Run("2019-12-31");

        var summary = workspace.Lapse("show").Succeeded().Output;

        Assert.Contains(
            "No policy could be analysed, 1 left out: 1 began after the cut-off.",
            summary
        );
        Assert.All([summary, workspace.WriteReport()], text =>
            Assert.Contains("nothing is known of lifetimes", text)
        );
    }
}
