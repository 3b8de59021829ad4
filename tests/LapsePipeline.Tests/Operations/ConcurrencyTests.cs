using System.Text.Json;
using LapsePipeline.Generation;
using LapsePipeline.Running;

namespace LapsePipeline.Tests.Operations;

public class ConcurrencyTests
{
    private const string Quick =
        """ "Distributions": ["weibull"], "Models": [{ "Terms": ["age"] }], """;

    private const string SeparateResults =
        """ "ResultsDirectory": "results", "LockWaitSeconds": 0 """;

    [Fact]
    [Trait("Category", "Slow")]
    public void A_reader_polling_through_fifty_runs_only_ever_sees_one_whole_run()
    {
        const string Everything = """
            SELECT (SELECT run_id FROM latest_runs),
                   (SELECT min(run_id) FROM latest_models),
                   (SELECT max(run_id) FROM latest_grouped_counts),
                   (SELECT count(*) FROM latest_lifetimes),
                   (SELECT count(*) FROM latest_indices),
                   (SELECT count(*) FROM latest_grouped_counts)
            """;
        using var workspace = Workspace.Demo(Quick);
        workspace.Run();
        var settings = File.ReadAllText(workspace["lapse.json"]);
        workspace.Configure(WithSettleSeconds(settings, 0));

        // Each correction dropped into the inbox makes the worker run again.
        using var worker = workspace.Start("serve");
        var seen = new HashSet<int>();
        for (var load = 2; load <= 51; load++)
        {
            var correction = $"{Workspace.Header}P10077,1999-03-05,,{50 + load},High\n";
            WholeFile.WriteText(workspace["inbox/correction.csv"], correction);
            Executable.Until(() => LookAtWholeRun() == load);
        }

        Assert.Equal(51, seen.Count);

        int LookAtWholeRun()
        {
            var view = workspace.One<(int Run, int, int, int, int, int)>(Everything);
            Assert.Equal((view.Run, view.Run, view.Run, 4, 40, 162), view);
            seen.Add(view.Run);
            return view.Run;
        }
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_long_read_delays_the_write_without_losing_it_or_shutting_others_out()
    {
        using var workspace = Workspace.Demo(Quick);
        workspace.Run();
        using var reader = workspace.Open();
        reader.Execute("BEGIN; SELECT count(*) FROM latest_lifetimes");

        using var run = workspace.Start("run", "--force");
        Executable.Until(() => run.Errors.Contains("Waiting for another program"));
        workspace.Lapse("show").Succeeded();
        Assert.False(run.HasExited);

        reader.Execute("COMMIT");
        run.Succeeded();
        Assert.Equal(2, workspace.One<int>("SELECT run_id FROM latest_runs"));
    }

    [Fact]
    public void Two_data_directories_with_one_results_directory_take_turns()
    {
        using var workspace = SmallBook.Run(SeparateResults);
        var elsewhere = workspace.Settings() with { DataDirectory = workspace["other"] };
        var other = new Pipeline(elsewhere, workspace.Clock, _ => { });

        using (workspace.Pipeline.Lock("lapse run", default))
        {
            var fault = Assert.Throws<LapseException>(() => other.Lock("lapse compact", default));
            Assert.Equal(ExitCode.Busy, fault.Code);
            Assert.Contains("'lapse run'", fault.Message);
        }

        other.Lock("lapse compact", default).Dispose();
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Erasing_from_a_backup_and_compacting_it_leave_the_live_results_alone()
    {
        const string Mentions = "SELECT count(*) FROM run_warnings WHERE message LIKE '%Mistyped%'";
        using var workspace = SmallBook.Run(SeparateResults);
        workspace.Query<int>(
            "INSERT INTO run_warnings (run_id, segment, code, message) "
                + "VALUES (1, 'all', 'planted', 'About Mistyped.')",
            "results/results.db"
        );
        workspace.Lapse("backup", "copy").Succeeded();
        var live = File.ReadAllBytes(workspace["results/results.db"]);

        using (workspace.Pipeline.Lock("lapse run", default))
        {
            workspace.Lapse("erase", "Mistyped", "--data", "copy").Succeeded();
            workspace.Lapse("compact", "--data", "copy").Succeeded();
        }

        Assert.Equal(live, File.ReadAllBytes(workspace["results/results.db"]));
        Assert.Equal([0], workspace.Query<int>(Mentions, "copy/results.db"));

        // It is still known for a backup.
        workspace.Run(force: true);
        var status = workspace.Lapse("status", "--data", "copy").Succeeded();
        Assert.Contains("Dashboards  run 1", status.Output);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Two_runs_started_together_do_not_interleave()
    {
        using var workspace = Workspace.Demo();
        using var one = workspace.Start("run", "--force");
        using var other = workspace.Start("run", "--force");
        one.Succeeded();
        other.Succeeded();

        var runs = workspace.Query<(string Status, string Started, string Finished)>(
            "SELECT status, started_at || '', finished_at || '' FROM runs"
        );
        Assert.Equal(["succeeded", "succeeded"], runs.Select(run => run.Status));
        Assert.True(string.CompareOrdinal(runs[0].Finished, runs[1].Started) <= 0);
    }

    [Fact]
    public void A_second_writer_waits_then_exits_4_and_says_who_holds_the_lock()
    {
        using var workspace = new Workspace("""{ "Worker": { "LockWaitSeconds": 0.5 } }""");
        using var held = workspace.Pipeline.Lock("lapse load", default);

        var second = workspace.Lapse("run");
        second.Failed(ExitCode.Busy, "'lapse load'", $"process {Environment.ProcessId}", "0.5 s");
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Beside_the_worker_operators_can_run_check_and_back_up_and_the_backup_restores()
    {
        var quickDemo = Workspace.DemoSettings(Quick);
        using var workspace = new Workspace(WithSettleSeconds(quickDemo, 0.2));
        using var worker = workspace.Start("serve", "--log-format", "json");
        workspace.Write("inbox/book.csv", DemoBook.Policies());
        Executable.Until(() => File.Exists(workspace["data/report.html"]));

        var late = workspace.Write(
            "late.csv",
            Workspace.Header + "P10077,1999-03-05,2000-01-01,50,High\n"
        );
        workspace.Lapse("run", late).Succeeded();

        var status = workspace.Lapse("status", "--check", "--json").Json;
        Assert.True(status.GetProperty("is_worker_running").GetBoolean());
        Assert.Equal(2, status.GetProperty("last_load").GetProperty("load_id").GetInt32());
        Assert.Equal(2, status.GetProperty("last_run").GetProperty("run_id").GetInt32());

        workspace.Lapse("backup", "copy").Succeeded();
        workspace.Lapse("backup", "copy").Failed(ExitCode.Usage, "never overwrites");
        worker.Terminate().Succeeded();

        var logLines = worker.Errors.TrimEnd().Split('\n');
        var events = logLines.Select(line => JsonDocument.Parse(line).RootElement).ToList();
        Assert.Contains(events, NamesTheFirstRunAndALoad);

        var book = workspace.Book();
        Directory.Delete(workspace["data"], recursive: true);
        Directory.Move(workspace["copy"], workspace["data"]);
        Assert.Equal(book, workspace.Book());
        Assert.Contains("Run 1 agrees", workspace.Lapse("reproduce", "1").Succeeded().Output);
    }

    private static string WithSettleSeconds(string settings, double seconds) =>
        settings.Replace(
            "\"Study\"",
            $$""" "Worker": { "SettleSeconds": {{seconds}} }, "Study" """
        );

    private static bool NamesTheFirstRunAndALoad(JsonElement logEvent) =>
        logEvent.TryGetProperty("RunId", out var run)
        && run.GetInt32() == 1
        && logEvent.TryGetProperty("LoadId", out _);
}
