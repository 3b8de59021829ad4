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

        // Counts by entry month are pooled, and are checked below.
        foreach (var table in ResultTables.All.Where(table => table.Name != "grouped_counts"))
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

        Assert.Equal(Pooled(run: 1), Pooled(run: 2));
        Assert.True(WideBook.RowsStored(workspace) < inFull);
    }

    [Fact]
    public void A_summary_has_every_fit_and_the_curves_of_the_chosen_one_and_of_single_levels()
    {
        using var workspace = Workspace.Demo(Summary);
        workspace.Run();

        Assert.Equal(12, workspace.One<int>("SELECT count(*) FROM latest_models"));
        Assert.Equal(
            ["age weibull", "age+score weibull", "score weibull"],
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
}
