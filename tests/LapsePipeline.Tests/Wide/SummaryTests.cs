using LapsePipeline.Results;
using LapsePipeline.Settings;
using LapsePipeline.Tests.Drafting;

namespace LapsePipeline.Tests.Wide;

/// <summary>Study.Detail: Summary leaves rows out, and changes none.</summary>
public class SummaryTests
{
    private const string Summary = """ "Detail": "Summary", """;

    [Fact]
    public void Each_row_of_a_summary_is_a_row_of_the_full_run()
    {
        using var workspace = Workspace.Demo();
        workspace.Run();
        var inFull = WideBook.RowsStored(workspace);
        workspace.Configure(Workspace.DemoSettings(Summary));
        workspace.Run();

        // These have their groups pooled, and their totals are checked below.
        string[] pooledTables = ["grouped_counts", "experience_cells"];
        foreach (var table in ResultTables.All.ExceptBy(pooledTables, table => table.Name))
        {
            var select = $"SELECT {string.Join(", ", table.Map.Columns)} FROM {table.Name}";
            var novel = $"{select} WHERE run_id = 2 EXCEPT {select} WHERE run_id = 1";
            Assert.True(workspace.One<int>($"SELECT count(*) FROM ({novel})") == 0, table.Name);
        }

        List<(string, int, int, int)> Pooled(int run) =>
            workspace.Query<(string, int, int, int)>(
                "SELECT entry_month, from_month, sum(at_risk), sum(lapses) FROM grouped_counts "
                    + $"WHERE run_id = {run} GROUP BY 1, 2 ORDER BY 1, 2"
            );

        List<(int, int, double, int, double?)> PooledCells(int run) =>
            workspace.Query<(int, int, double, int, double?)>(
                "SELECT policy_year, calendar_year, round(sum(exposure), 6), sum(lapses), round(sum(expected_lapses), 6) "
                    + $"FROM experience_cells WHERE run_id = {run} GROUP BY 1, 2 ORDER BY 1, 2"
            );

        Assert.Equal(Pooled(run: 1), Pooled(run: 2));
        Assert.NotEmpty(PooledCells(run: 1));
        Assert.Equal(PooledCells(run: 1), PooledCells(run: 2));
        Assert.True(WideBook.RowsStored(workspace) < inFull);
    }

    [Fact]
    public void A_summary_has_every_fit_and_the_curves_of_the_chosen_one_and_of_single_levels()
    {
        using var workspace = Workspace.Demo(Summary);
        workspace.Run();

        Assert.Equal(12, workspace.One<int>("SELECT count(*) FROM latest_models"));
        Assert.Equal(
            ["age weibull", "age+score weibull", "overall weibull", "score weibull"],
            workspace.Query<string>(
                "SELECT DISTINCT model || ' ' || distribution FROM latest_indices ORDER BY 1"
            )
        );

        // Louw's median for that group.
        var median = workspace.One<double>(
            "SELECT median_months FROM latest_lifetimes "
                + "WHERE risk_group = 'age=18-34, score=Low' AND distribution = 'weibull'"
        );
        Assert.Equal(24.92, median, tolerance: 0.005);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_far_median_has_the_same_rivals_as_in_the_full_run()
    {
        const string TwoShapes = """
            "Models": [
              { "Terms": ["age", "score"] },
              { "Name": "shaped", "Terms": ["age", "score"], "ShapeBy": "age" }
            ],
            """;
        using var workspace = Workspace.Demo(TwoShapes);
        var inFull = GroupsShown(workspace);

        workspace.Configure(Workspace.DemoSettings(TwoShapes + Summary));

        Assert.Contains("\"range_models\":2", inFull.Replace(" ", ""));
        Assert.Equal(inFull, GroupsShown(workspace));
    }

    [Fact]
    public void A_fit_with_medians_only_says_so_and_one_without_any_is_refused()
    {
        using var workspace = Workspace.Demo(
            Summary + """ "Forecast": { "Model": "age", "Distribution": "weibull" }, """
        );
        workspace.Run();

        var shown = workspace.Lapse("show", "--model", "score", "--distribution", "lognormal");
        var predicted = workspace.Lapse("predict", "--model", "age+score", "age=30", "score=Low");

        Assert.Contains("kept only the medians", shown.Succeeded().Output);
        Assert.Equal((int)ExitCode.Usage, predicted.ExitCode);
        Assert.Contains("did not keep", predicted.Errors);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_chosen_model_of_many_groups_keeps_its_assumptions_and_its_drift()
    {
        (string Basis, List<string> Compared) Outputs(string detail)
        {
            using var workspace = new Workspace(
                $$"""
                { "Study": { {{detail}} {{WideBook.Factors(4)}}, "Distributions": ["weibull"],
                  "Models": [{ "Terms": ["f0", "f1", "f2", "f3"] }] } }
                """
            );
            workspace.Load(WideBook.Write(workspace, policies: 6000, columns: 4, levels: 5));
            workspace.Run("2024-12-31");
            workspace.Run("2025-12-31");
            workspace.Lapse("export", "--assumptions", "basis.csv").Succeeded();
            return (
                File.ReadAllText(workspace["basis.csv"]),
                workspace.Query<string>("SELECT risk_group || measure FROM latest_drift")
            );
        }

        var inFull = Outputs(detail: "");
        var inSummary = Outputs(Summary);

        Assert.Contains("f0=v4, f1=v4, f2=v4, f3=v4", inSummary.Basis);
        Assert.Equal(inFull.Basis, inSummary.Basis);
        Assert.Equal(inFull.Compared, inSummary.Compared);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(2)]
    [InlineData(6)]
    public void Every_command_that_reads_a_run_reads_a_summary(int factors)
    {
        using var workspace = new Workspace(
            $$"""{ "Study": { {{Summary}} {{WideBook.Factors(factors)}} } }"""
        );
        var file = WideBook.Write(workspace, policies: 8000, factors, levels: 3);

        workspace.Lapse("run", file, "--cut-off", "2024-12-31").Succeeded();
        workspace.Lapse("run", "--cut-off", "2025-12-31").Succeeded();
        workspace.Lapse("report").Succeeded();
        workspace.Lapse("export", "--out", "all.xlsx").Succeeded();
        workspace.Lapse("export", "--assumptions", "basis.csv").Succeeded();
        workspace.Lapse("predict", file, "--out", "scores.csv").Succeeded();

        Assert.Contains("f1=v2", File.ReadAllText(workspace["basis.csv"]));
        Assert.Equal(8001, File.ReadAllLines(workspace["scores.csv"]).Length);
        Assert.Contains("Run 2 agrees", workspace.Lapse("reproduce", "2").Succeeded().Output);
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(10, true)]
    public void Init_drafts_a_summary_for_a_wide_file_only(int columns, bool isSummary)
    {
        using var workspace = new Workspace();

        workspace.Init(WideBook.Write(workspace, policies: 1000, columns, levels: 3));

        Assert.Equal(isSummary, workspace.Settings().Study.Detail == Detail.Summary);
    }

    private static string GroupsShown(Workspace workspace)
    {
        workspace.Run();
        var segment = workspace.Lapse("show", "--json").Json.GetProperty("segments")[0];
        return segment.GetProperty("groups").GetRawText();
    }
}
