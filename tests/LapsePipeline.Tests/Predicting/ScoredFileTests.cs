using LapsePipeline.Tests.Actuarial;
using LapsePipeline.Tests.Outputs;

namespace LapsePipeline.Tests.Predicting;

/// <summary>
/// 'lapse predict FILE' reads a file as a load does, and scores each policy once.
/// </summary>
public class ScoredFileTests
{
    private const string Score = "lapse_probability";

    [Fact]
    public void Period_rows_give_one_score_for_each_policy_in_force_at_its_whole_duration()
    {
        using var workspace = FigureCase.Run("period-rows");
        var periods = Repository.ReadCsv(workspace["book.csv"]);
        var inForce = periods
            .GroupBy(
                row => row["customer_id"],
                (_, rows) => rows.MaxBy(row => double.Parse(row["tstop"]))
            )
            .Where(last => last["churned"] == "0")
            .ToDictionary(last => last["customer_id"], last => double.Parse(last["tstop"]));

        var rows = workspace.Scores("book.csv");
        var scored = rows.FindAll(row => row[Score] != "");

        Assert.Equal(
            periods.Select(row => row["customer_id"]),
            rows.Select(row => row["policy_id"])
        );
        Assert.Equal(344, scored.Count);
        Assert.Equal(
            inForce,
            scored.ToDictionary(
                row => row["policy_id"],
                row => double.Parse(row["duration_months"])
            )
        );
        Assert.All(rows.Except(scored), row => Assert.NotEmpty(row["note"]));
    }

    [Theory]
    [InlineData("", "different values on line 5")]
    [InlineData(""" "Duplicates": "LastWins" """, "several rows")]
    [Trait("Category", "Slow")]
    public void Repeated_ids_are_settled_as_a_load_settles_them(string input, string note)
    {
        using var workspace = AfterDemo(input);

        var rows = ScoresOf(
            workspace,
            Workspace.Header
                + """
                twice,2000-06-20,,30,Low
                twice,2000-06-20,,30,Low
                left,2000-06-20,,30,Low
                left,2000-06-20,2000-09-01,30,Low
                once,2000-06-20,,50,High
                """
        );

        Assert.Equal("-+--+", Pattern(rows));
        Assert.Contains(note, rows[2]["note"]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Each_spell_is_a_policy_of_its_own()
    {
        using var workspace = AfterDemo(""" "Duplicates": "Spells" """);

        var rows = ScoresOf(
            workspace,
            Workspace.Header + "M7,2000-10-01,,30,Low\nM7,1999-01-01,1999-09-01,28,Low\n"
        );

        Assert.Equal("+-", Pattern(rows));
        Assert.Equal("6.5", rows[0]["duration_months"]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_policy_that_drops_out_of_stacked_lists_has_left_and_one_that_stays_keeps_its_first_level()
    {
        using var workspace = AfterDemo(
            """ "OmittedMeans": "Lapsed", "Columns": { "AsAtDate": "as_at" } """
        );

        var rows = ScoresOf(
            workspace,
            """
            policy_id,as_at,inception_date,age,score
            stays,2001-03-31,2000-06-20,30,High
            stays,2001-02-28,2000-06-20,30,Low
            goes,2001-02-28,2000-06-20,30,Low
            """
        );

        Assert.Equal("+--", Pattern(rows));
        Assert.Equal("age=18-34, score=Low", rows[0]["risk_group"]);
        Assert.Equal("not in force at the cut-off", rows[2]["note"]);
    }

    // Nobody of kind b has lapsed, against the 100 that the overall 10% expects of its 1,000.
    [Fact]
    public void A_policy_of_a_level_without_lapses_gets_the_rate_that_forecasts_it()
    {
        using var workspace = new Workspace(
            """{ "Study": { "Boundaries": [12], "Distributions": ["exponential"], "Factors": [{ "Name": "kind" }] } }"""
        );
        workspace.LoadText(
            "id,inception_date,lapse_date,kind,count\n1,2020-01-01,2020-06-01,a,200\n2,2020-01-01,,a,800\n3,2020-01-01,,b,1000\n"
        );
        workspace.Run("2020-12-31");

        var ofKindB = workspace.Scores("extract.csv")[2];

        Near.Relative(1 - Math.Pow(0.9, 0.5 / 100.5), double.Parse(ofKindB[Score]), 1e-8);
        Assert.Contains("kind=b has no lapses", ofKindB["note"]);
        Assert.Empty(ofKindB["lapse_index"]);
    }

    [Theory]
    [InlineData("coarse-dates", "remaining_median", "34.7", "27.9", "41.5")]
    [InlineData("restored-model", "lapse_index", "2.25", "1.93", "2.61")]
    [Trait("Category", "Slow")]
    public void One_policy_gets_the_figure_of_the_table(
        string name,
        string figure,
        string value,
        string lower,
        string upper
    )
    {
        using var workspace = FigureCase.Run(name);

        var prediction = workspace.Lapse("predict", "age=30", "score=Low", "--json").Json;

        Near.Printed(value, prediction.GetProperty(figure).GetDouble());
        Near.Printed(lower, prediction.GetProperty($"{figure}_lower").GetDouble());
        Near.Printed(upper, prediction.GetProperty($"{figure}_upper").GetDouble());
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_prediction_needs_no_counts_and_a_damaged_model_is_refused_in_words()
    {
        using var workspace = AfterDemo("");
        string[] command = ["predict", "age=30", "score=Low"];
        var before = workspace.Lapse(command).Succeeded().Output;

        workspace.Query<int>("DELETE FROM packed_life_table; DELETE FROM packed_monthly_counts");
        Assert.Equal(before, workspace.Lapse(command).Succeeded().Output);

        workspace.Query<int>("UPDATE packed_model_snapshots SET curves = substr(curves, 1, 60)");
        workspace.Lapse(command).Failed(ExitCode.Failed, "cannot be read", "lapse run --force");
    }

    private static Workspace AfterDemo(string input)
    {
        var workspace = Workspace.Demo(""" "Distributions": ["weibull"], """);
        workspace.Run();
        workspace.Configure($$"""{ "Input": { {{input}} } }""");
        return workspace;
    }

    private static List<Dictionary<string, string>> ScoresOf(Workspace workspace, string extract) =>
        workspace.Scores(workspace.Write("score.csv", extract));

    private static string Pattern(List<Dictionary<string, string>> rows) =>
        string.Concat(rows.Select(row => row[Score] == "" ? '-' : '+'));
}
