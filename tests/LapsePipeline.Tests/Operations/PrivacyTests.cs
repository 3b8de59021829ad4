using System.Runtime.Versioning;
using LapsePipeline.Operations;
using LapsePipeline.Store;

namespace LapsePipeline.Tests.Operations;

/// <summary>The modes of the files that lapse makes.</summary>
[UnsupportedOSPlatform("windows")]
public class PrivacyTests
{
    public PrivacyTests() =>
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no file modes");

    [Fact]
    public void Policies_are_private_and_results_are_like_any_other_file()
    {
        using var workspace = new Workspace(SmallBook.Settings());
        workspace.Write("inbox/book.csv", SmallBook.Extract);
        workspace.Write("inbox/bad.csv", "not an extract");
        using var worker = new WorkerOnFakeClock(workspace);
        worker.TakeInbox();
        Backup.Take(workspace.Pipeline.Data, workspace["copy"], default);
        using var keepsWal = PolicyStore.OpenExisting(workspace.Pipeline.Data);

        AssertMode("600", workspace, "data/policies.db", "copy/policies.db");
        AssertMode("600", workspace, "data/policies.db-wal", "data/policies.db-shm");
        AssertMode("600", workspace, "inbox/failed/bad.csv.reason.txt");
        AssertMode("700", workspace, "inbox/done", "inbox/failed");

        var ordinary = Mode(workspace["lapse.json"]);
        AssertMode(ordinary, workspace, "data/results.db", "data/report.html", "copy/results.db");
        AssertMode(Mode(workspace["inbox"]), workspace, "data", "copy");
    }

    [Fact]
    public void What_exists_keeps_its_mode_and_a_group_let_into_failed_can_read_the_reasons()
    {
        using var workspace = SmallBook.Run();
        SetMode(workspace["data/policies.db"], "640");
        SetMode(Directory.CreateDirectory(workspace["inbox/failed"]).FullName, "750");
        workspace.Write("inbox/bad.csv", "not an extract");
        using var worker = new WorkerOnFakeClock(workspace);
        worker.TakeInbox();

        AssertMode("640", workspace, "data/policies.db", "inbox/failed/bad.csv.reason.txt");
        AssertMode("750", workspace, "inbox/failed");
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_list_of_rejects_is_private()
    {
        using var workspace = SmallBook.Run();
        workspace.Lapse("rejects", "--out", "rejects.csv").Succeeded();

        AssertMode("600", workspace, "rejects.csv");
        Assert.Contains("Mistyped", File.ReadAllText(workspace["rejects.csv"]));
    }

    [Fact]
    public void A_private_file_is_private_while_it_is_written_and_keeps_the_mode_that_it_had()
    {
        using var workspace = new Workspace();
        var path = workspace.Write("list.csv", "old");
        SetMode(path, "664");

        WholeFile.WritePrivateText(path, writer =>
            writer.Write(Mode(Directory.GetFiles(workspace.Root, "*.part").Single()))
        );

        Assert.Equal("600", File.ReadAllText(path));
        Assert.Equal("664", Mode(path));
    }

    private static void AssertMode(string mode, Workspace workspace, params string[] names) =>
        Assert.All(names, name => Assert.Equal(mode, Mode(workspace[name])));

    private static string Mode(string path) =>
        Convert.ToString((int)File.GetUnixFileMode(path), toBase: 8);

    private static void SetMode(string path, string mode) =>
        File.SetUnixFileMode(path, (UnixFileMode)Convert.ToInt32(mode, fromBase: 8));
}
