using LapsePipeline.Operations;
using LapsePipeline.Store;
using LapsePipeline.Store.Files;
using LapsePipeline.Store.Loads;

namespace LapsePipeline.Tests.Operations;

/// <summary>Someone who can only read, such as an auditor.</summary>
public class ReaderTests
{
    [Fact]
    [Trait("Category", "Slow")]
    public void A_group_with_read_access_can_audit_with_the_worker_down_and_up()
    {
        using var workspace = SmallBook.Run();
        var reader = new OtherUser(workspace);
        reader.GiveReadAccess("data");
        AssertCanAudit(reader);

        using var worker = workspace.Start("serve");
        Executable.Until(() => File.Exists(workspace["data/report.html"]));
        AssertCanAudit(reader);
        var status = reader.Lapse("status", "--json").Json;
        Assert.True(status.GetProperty("is_worker_running").GetBoolean());
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_reader_sees_a_load_that_is_still_in_the_WAL()
    {
        using var workspace = SmallBook.Run();
        var reader = new OtherUser(workspace);
        reader.GiveReadAccess("data");

        using var keepsWal = PolicyStore.OpenExisting(workspace.Pipeline.Data);
        workspace.LoadText(Workspace.Header + "New,2000-01-01,,30,Low\n");
        Assert.True(new FileInfo(workspace["data/policies.db-wal"]).Length > 0);

        Assert.Contains("Policies    10,078", reader.Lapse("status").Succeeded().Output);
        Assert.Contains("Run 1 agrees", reader.Lapse("reproduce", "1").Succeeded().Output);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_reader_leaves_no_WAL_of_their_own_in_a_directory_that_is_open_to_all()
    {
        using var workspace = SmallBook.Run();
        var reader = new OtherUser(workspace);
        reader.GiveReadAccess("data");
        reader.Administer("chmod a+w data");

        AssertCanAudit(reader);
        Assert.Single(Directory.GetFiles(workspace["data"], "policies.db*"));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_backup_is_read_with_its_own_results_whatever_its_name()
    {
        const string Name = "copy 100% #1?é";
        using var workspace = SmallBook.Run(""" "ResultsDirectory": "results" """);
        var reader = new OtherUser(workspace);
        workspace.Lapse("backup", Name).Succeeded();
        reader.GiveReadAccess($"'{Name}'");
        Directory.Delete(workspace["results"], recursive: true);

        AssertCanAudit(reader, "--data", Name);
        Assert.Equal(2, Directory.GetFiles(workspace[Name]).Length);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_releases_databases_are_read_and_not_changed()
    {
        using var workspace = Workspace.Unzipped("release-1.0.0.zip");
        var reader = new OtherUser(workspace);
        reader.GiveReadAccess("data");

        Assert.Contains("Dashboards  run", reader.Lapse("status").Succeeded().Output);
        Assert.Contains("set aside", reader.Lapse("rejects").Succeeded().Output);
        Assert.Contains("Run 2 agrees", reader.Lapse("reproduce", "2").Succeeded().Output);
        Assert.Equal([1], workspace.Query<int>("PRAGMA user_version", "data/policies.db"));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Someone_without_access_sees_the_runs_and_is_told_what_they_lack()
    {
        using var workspace = SmallBook.Run();
        var stranger = new OtherUser(workspace);
        PrivateFile.CreateDirectory(workspace["inbox/failed"]);

        var status = stranger.Lapse("status").Succeeded().Output;
        Assert.Contains("Policies    unknown", status);
        Assert.Contains("Last run    1, succeeded", status);
        Assert.Contains("inbox_not_checked", status);
        stranger.Lapse("status", "--check").Failed(ExitCode.Failed);
        stranger.Lapse("rejects").Failed(ExitCode.Failed, "Cannot read data/policies.db");

        stranger.Administer("chmod 700 data");
        stranger.Lapse("reproduce", "1").Failed(ExitCode.Failed, "Cannot read data/results.db");
    }

    [Fact]
    public void A_read_without_locks_does_not_count_if_a_writer_came_meanwhile()
    {
        using var workspace = SmallBook.Run();
        var path = workspace.Pipeline.Data.Policies;
        Assert.False(UnlockedDatabase.At(path).TryRead(_ => LoadOneMore(), out _));

        var isRead = UnlockedDatabase
            .At(path)
            .TryRead(file => new PolicyStore(file).Book(), out var book);
        Assert.True(isRead);
        Assert.Equal(10_078, book.Policies);

        LoadReport LoadOneMore() =>
            workspace.LoadText(Workspace.Header + "New,2000-01-01,,30,Low\n");
    }

    [Fact]
    public void An_old_results_file_beside_the_policies_does_not_make_them_a_backup()
    {
        using var workspace = SmallBook.Run();
        workspace.Configure(SmallBook.Settings(""" "ResultsDirectory": "results" """));

        Assert.Null(StatusReport.Read(workspace.Settings(), workspace.Clock).LatestRun);
    }

    private static void AssertCanAudit(OtherUser reader, params string[] options)
    {
        var status = reader.Lapse(["status", "--check", .. options]).Succeeded().Output;
        Assert.Contains("Policies    10,077", status);
        Assert.Contains("Dashboards  run 1", status);
        Assert.Contains("Mistyped", reader.Lapse(["rejects", .. options]).Succeeded().Output);

        var reproduction = reader.Lapse(["reproduce", "1", .. options]).Succeeded();
        Assert.Contains("Run 1 agrees", reproduction.Output);
    }
}
