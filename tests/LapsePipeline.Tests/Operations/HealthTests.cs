using LapsePipeline.Operations;

namespace LapsePipeline.Tests.Operations;

/// <summary>The health check fails when the worker cannot do its job, and only then.</summary>
public class HealthTests
{
    public static readonly TheoryData<string, string> Damages = new()
    {
        { "policies.db", "header" },
        { "policies.db", "cut short" },
        { "policies.db", "one bit" },
        { "policies.db", "blocks" },
        { "policies.db", "loads" },
        { "policies.db", "revisions" },
        { "results.db", "header" },
        { "results.db", "cut short" },
        { "results.db", "runs" },
        { "results.db", "lifetimes" },
    };

    private static readonly HealthCheck OfLargeFiles = new(default)
    {
        WholePoliciesBytes = 0,
        WholeResultsBytes = 0,
    };

    [Fact]
    public void A_sound_directory_is_healthy_and_the_check_leaves_nothing_behind()
    {
        using var workspace = SmallBook.Run();
        var before = Directory.GetFileSystemEntries(workspace["data"]).Order().ToList();

        Assert.Empty(Problems(workspace));
        Assert.Empty(Problems(workspace, OfLargeFiles));
        Assert.Equal(before, Directory.GetFileSystemEntries(workspace["data"]).Order());
    }

    [Theory]
    [MemberData(nameof(Damages))]
    [Trait("Category", "Slow")]
    public void The_check_and_a_backup_name_the_file_that_is_damaged(string name, string kind)
    {
        using var workspace = SmallBook.Run();
        Damage.Do(workspace, $"data/{name}", kind);
        var naming = $"{Path.Combine(workspace["data"], name)} is damaged";

        Assert.StartsWith(naming, Assert.Single(Problems(workspace)));
        Assert.StartsWith(naming, Assert.Single(Problems(workspace, OfLargeFiles)));

        var data = workspace.Pipeline.Data;
        Refusal.Of(() => Backup.Take(data, workspace["copy"], default), ExitCode.Failed, naming);
        Assert.Empty(Directory.CreateDirectory(workspace["copy"]).GetFiles());
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_commands_report_damage_that_the_writers_lock_is_first_to_meet()
    {
        using var workspace = SmallBook.Run();
        Damage.Do(workspace, "data/results.db", "runs");

        workspace.Lapse("backup", "copy").Failed(ExitCode.Failed, "results.db is damaged");
        workspace.Lapse("status").Failed(ExitCode.Failed, "results.db is damaged");
        var check = workspace.Lapse("status", "--check").Failed(ExitCode.Failed);
        Assert.Contains("Policies    10,077", check.Output);
        Assert.Contains("Last run    unknown", check.Output);
        Assert.Contains("results.db is damaged", check.Output);
    }

    [Theory]
    [InlineData("DELETE FROM blocks")]
    [InlineData("DROP TABLE loads")]
    [InlineData("UPDATE loads SET report_json = '{'")]
    public void A_store_that_was_edited_by_hand_is_damaged(string edit)
    {
        using var workspace = SmallBook.Run();
        workspace.Query<int>($"PRAGMA foreign_keys = OFF; {edit}", "data/policies.db");

        Assert.Contains("policies.db is damaged", Assert.Single(Problems(workspace)));
    }

    [Fact]
    public void A_store_that_is_reverted_or_truncated_to_nothing_or_absent_is_unhealthy()
    {
        using var workspace = SmallBook.Run();
        workspace.Pipeline.Revert(1, default);
        Assert.Contains("no policies", Assert.Single(Problems(workspace)));

        workspace.Write("data/policies.db", "");
        Assert.Contains("no policies", Assert.Single(Problems(workspace)));

        Directory.Delete(workspace["data"], recursive: true);
        Assert.Contains("no policies", Assert.Single(Problems(workspace)));
        Assert.False(Directory.Exists(workspace["data"]));
    }

    [Fact]
    public void A_warehouse_needs_no_local_store()
    {
        using var workspace = new Workspace(
            """{ "Source": { "Kind": "PostgreSql", "Host": "localhost", "Table": "policies" } }"""
        );

        Assert.Empty(Problems(workspace));
    }

    [Fact]
    public void A_store_that_is_older_than_the_results_is_unhealthy()
    {
        using var workspace = SmallBook.Run();
        var older = File.ReadAllBytes(workspace["data/policies.db"]);
        workspace.LoadText(Workspace.Header + "New,2000-01-01,,30,Low\n");
        workspace.Run();
        workspace.Write("data/policies.db", older);

        Assert.Contains("same backup", Assert.Single(Problems(workspace)));
    }

    [Fact]
    public void Results_that_vanish_under_the_worker_are_missed()
    {
        using var workspace = SmallBook.Run();
        using var worker = new WorkerOnFakeClock(workspace);
        worker.TakeInbox();
        Assert.Empty(worker.Problems);

        File.Delete(workspace["data/results.db"]);
        Assert.Contains("results.db is missing", Assert.Single(worker.Problems));
    }

    [Theory]
    [InlineData("""{ "Input": { "Columns": { "LapseDate": "?" } } }""", "Input.Columns.LapseDate")]
    [InlineData("""{ "Study": { "ReferenceTable": "gone.csv" } }""", "gone.csv does not exist")]
    public void Settings_that_would_stop_the_next_run_are_unhealthy(string settings, string cause)
    {
        using var workspace = SmallBook.Run();
        workspace.Configure(settings);

        Assert.Contains(cause, Assert.Single(Problems(workspace)));
    }

    [Fact]
    public void Invalid_settings_fail_the_check()
    {
        using var workspace = new Workspace("""{ "Worker": { "KeepMonths": 0 } }""");

        workspace.Lapse("status", "--check").Failed(ExitCode.Usage, "Worker.KeepMonths");
    }

    [Fact]
    public void An_inbox_that_cannot_be_loaded_is_unhealthy_until_its_file_has_gone()
    {
        using var workspace = SmallBook.Run();
        using var worker = new WorkerOnFakeClock(workspace);
        worker.TakeInbox();

        workspace.Configure("{ not json");
        var file = workspace.Write("inbox/book.csv", SmallBook.Extract);
        worker.TakeInbox();
        workspace.Configure(SmallBook.Settings());
        Assert.Contains("Loading from the inbox failed", Assert.Single(worker.Problems));

        File.Delete(file);
        worker.TakeInbox();
        Assert.Empty(worker.Problems);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Each_place_that_the_worker_cannot_write_to_is_named()
    {
        using var workspace = new Workspace(
            SmallBook.Settings(""" "ResultsDirectory": "results", "SettleSeconds": 0 """)
        );
        var user = new OtherUser(workspace);
        workspace.Write("inbox/book.csv", SmallBook.Extract);
        user.Administer($"chown -R {OtherUser.Id} .");
        using var worker = user.Start("serve");
        Executable.Until(() => File.Exists(workspace["results/report.html"]));
        user.Lapse("status", "--check").Succeeded();

        string[] places =
        [
            "data",
            "data/policies.db",
            "data/writer.lock.txt",
            "results",
            "results/results.db",
            "inbox",
            "inbox/done",
        ];
        foreach (var place in places)
        {
            user.Administer($"chmod u-w {place}");
            var check = user.Lapse("status", "--check").Failed(ExitCode.Failed);
            Assert.Contains($"Problem: Cannot write to {place}:", check.Output);
            user.Administer($"chmod u+w {place}");
        }

        user.Lapse("status", "--check").Succeeded();
    }

    private static IReadOnlyList<string> Problems(Workspace workspace, HealthCheck check = null) =>
        StatusReport.Read(workspace.Settings(), workspace.Clock, check ?? new(default)).Problems;
}
