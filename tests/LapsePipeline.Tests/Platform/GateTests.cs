namespace LapsePipeline.Tests.Platform;

public class GateTests
{
    [Fact]
    [Trait("Category", "Slow")]
    public void A_held_run_is_stored_and_readable_and_shown_only_once_it_is_approved()
    {
        using var workspace = WithSecondRunHeld();

        Assert.Equal([1], workspace.ShownRun());
        Assert.Equal([1], workspace.Query<long>("SELECT DISTINCT run_id FROM latest_lifetimes"));
        Assert.Equal([1, 2], workspace.Query<long>("SELECT DISTINCT run_id FROM lifetimes"));
        Assert.Contains("Run 1,", workspace.Lapse("show").Succeeded().Output);
        workspace.Lapse("report", "--run", "2").Succeeded();
        Assert.Contains(
            "held off the dashboards",
            File.ReadAllText(workspace["data/report-2.html"])
        );
        Assert.Equal(1, workspace.Lapse("status", "--check", "--fail-on", "run_held").ExitCode);

        Assert.True(
            workspace.Lapse("approve", "2", "--json").Json.GetProperty("was_held").GetBoolean()
        );

        Assert.Equal([2], workspace.ShownRun());
        Assert.Equal(
            ("omitted_in_force", Environment.UserName),
            workspace.One<(string, string)>("SELECT held_for, approved_by FROM latest_runs")
        );
        Assert.DoesNotContain("held off", File.ReadAllText(workspace["data/report.html"]));
        Assert.DoesNotContain("run_held", workspace.StatusCodes());
        Assert.False(workspace.Pipeline.Approve(2, "again", default));
    }

    [Fact]
    public void Running_again_neither_repeats_a_held_run_nor_gets_round_it()
    {
        using var workspace = WithSecondRunHeld();

        Assert.False(workspace.Run().IsNew);
        Assert.True(workspace.Run(force: true).Run.IsHeld);
        Assert.Equal([1], workspace.ShownRun());
    }

    [Fact]
    public void A_run_on_reverted_data_cannot_be_approved()
    {
        using var workspace = WithSecondRunHeld();
        workspace.Pipeline.Revert(2, default);

        Refusal.Of(
            () => workspace.Pipeline.Approve(2, "test", default),
            ExitCode.Usage,
            "reverted"
        );
        workspace.Run();

        Assert.Equal([3], workspace.ShownRun());
        Assert.DoesNotContain("run_held", workspace.StatusCodes());
    }

    [Fact]
    public void Held_runs_push_no_others_out_of_retention()
    {
        using var workspace = new Workspace(MonthlyBook.Settings("\"KeepRuns\": 2,"));
        foreach (
            var extract in new[]
            {
                MonthlyBook.Whole(1),
                MonthlyBook.Whole(2),
                MonthlyBook.Thinned(3),
                MonthlyBook.Thinned(4),
            }
        )
        {
            workspace.LoadText(extract);
            workspace.Run();
        }

        Assert.Equal(
            [0, 0, 1, 1],
            workspace.Query<int>("SELECT is_held FROM runs ORDER BY run_id")
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_first_run_that_is_held_says_how_to_go_on()
    {
        using var workspace = new Workspace(
            MonthlyBook.Settings().Replace("omitted_in_force", "stale_data")
        );
        workspace.Write("book.csv", MonthlyBook.Whole(1));

        var run = workspace.Lapse("run", "book.csv").Succeeded();

        Assert.Contains("lapse approve 1", run.Output + run.Errors);
        Assert.Empty(workspace.ShownRun());
        workspace.Lapse("show").Failed(ExitCode.Usage, "lapse approve 1");
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Init_drafts_a_list_that_does_not_hold_a_sound_first_run()
    {
        using var workspace = new Workspace();
        File.Delete(workspace["lapse.json"]);
        workspace.Lapse("init", workspace.Write("book.csv", MonthlyBook.Whole(12))).Succeeded();

        workspace.Load(workspace["book.csv"]);

        Assert.Contains("drift_lapses", workspace.Settings().Worker.HoldOn);
        Assert.False(workspace.Run().Run.IsHeld);
    }

    [Fact]
    public void A_misspelt_code_is_refused()
    {
        using var workspace = new Workspace("""{ "Worker": { "HoldOn": ["drift_lapse"] } }""");

        Refusal.Of(
            () => workspace.Settings(),
            ExitCode.Usage,
            "Worker.HoldOn has 'drift_lapse'",
            "Did you mean drift_lapse"
        );
        workspace.Configure("{}");
        workspace.Lapse("status", "--fail-on", "stale").Failed(ExitCode.Usage, "stale_data");
    }

    [Fact]
    public void The_codes_that_can_be_named_are_those_of_the_manual()
    {
        string[] ofOneCommand = ["from_results", "cannot_rank", "rank_untested"];
        var tableOfWarnings = File.ReadAllText(Repository.File("docs/operations.md"))
            .Split("## Warnings")[1]
            .Split("\n## ")[0];
        var firstCells = tableOfWarnings
            .Split('\n')
            .Where(line => line.StartsWith("| `", StringComparison.Ordinal))
            .Select(line => line.Split('|')[1]);
        var documented = firstCells.SelectMany(cell =>
            cell.Split('`').Where((_, place) => place % 2 == 1)
        );

        Assert.Equal(
            documented.Except(ofOneCommand).Union(Guards.Codes).Order(),
            WarningCodes.OfStatus.Order()
        );
    }

    private static Workspace WithSecondRunHeld()
    {
        var workspace = new Workspace(MonthlyBook.Settings());
        workspace.LoadText(MonthlyBook.Whole(10));
        workspace.Run();
        workspace.LoadText(MonthlyBook.Thinned(11));
        Assert.True(workspace.Run().Run.IsHeld);
        return workspace;
    }
}
