using LapsePipeline.Generation;
using LapsePipeline.Operations;

namespace LapsePipeline.Tests.Operations;

/// <summary>Databases that are damaged, and disks that cannot be written.</summary>
public class DiskFaultTests
{
    [Theory]
    [InlineData("policies.db")]
    [InlineData("results.db")]
    [Trait("Category", "Slow")]
    public void A_newer_foreign_or_damaged_database_gives_a_clear_error_and_is_not_changed(
        string name
    )
    {
        using var workspace = Workspace.Demo();
        workspace.Run();
        var database = $"data/{name}";

        workspace.Query<int>("PRAGMA user_version = 99", database);
        AssertRefused("newer than this program");

        workspace.Query<int>("PRAGMA user_version = 1; PRAGMA application_id = 7", database);
        AssertRefused("not a LapsePipeline");

        var bytes = File.ReadAllBytes(workspace[database]);
        bytes.AsSpan(0, 4096).Fill((byte)'x');
        workspace.Write(database, bytes);
        AssertRefused("damaged");

        void AssertRefused(string cause)
        {
            var before = File.ReadAllBytes(workspace[database]);
            workspace.Lapse("run", "--force").Failed(ExitCode.Failed, name, cause);
            Assert.Equal(before, File.ReadAllBytes(workspace[database]));
        }
    }

    [Fact]
    public void One_flipped_byte_among_the_policies_is_noticed()
    {
        using var workspace = Workspace.Demo();
        workspace.Run();
        var bytes = File.ReadAllBytes(workspace["data/policies.db"]);
        bytes[bytes.AsSpan().IndexOf("P05000"u8) + 8] ^= 1;
        workspace.Write("data/policies.db", bytes);

        var data = workspace.Pipeline.Data;
        Refusal.Of(() => workspace.Run(force: true), ExitCode.Failed, "damaged");
        Refusal.Of(
            () => Backup.Take(data, workspace["backup"], default),
            ExitCode.Failed,
            "damaged"
        );
        Assert.Equal(1, workspace.One<int>("SELECT run_id FROM latest_runs"));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_full_or_read_only_disk_gives_clear_errors_and_leaves_results_readable()
    {
        const string OneMedian =
            "SELECT run_id, round(median_months, 2) FROM latest_lifetimes "
            + "WHERE model = 'age+score' AND distribution = 'weibull' "
            + "AND risk_group = 'age=18-34, score=Low'";
        var unshare = Executable.Require("unshare");
        var sqlite = Executable.Require("sqlite3");
        using var workspace = Workspace.Demo();
        workspace.Run();
        workspace.Simulate("big.csv", new Simulation { Policies = 100_000 });
        Directory.CreateDirectory(workspace["disk"]);

        string[] isolatedShell = [unshare, "--mount", "--map-root-user", "sh", "-c"];
        var mount = new Executable(workspace.Root, isolatedShell, ["mount -t tmpfs none disk"]);
        Repository.Require(
            mount.Wait().ExitCode == 0,
            "this user cannot mount a small file system"
        );

        var stored = new DirectoryInfo(workspace["data"]).GetFiles("*.db").Sum(file => file.Length);
        var diskBytes = stored + (256 << 10);

        // "$@" is the lapse executable.
        var script = $"""
            mount -t tmpfs -o size={diskBytes} none disk && cp data/*.db disk
            "$@" load big.csv --data disk; echo "load $?"
            "$@" run --force --data disk; echo "run $?"
            mount -o remount,ro disk
            "$@" run --force --data disk; echo "read-only $?"
            "$@" show --data disk | head -1
            {sqlite} disk/results.db "{OneMedian}"
            """;
        string[] arguments = [script, "sh", .. Executable.Lapse];
        var shell = new Executable(workspace.Root, isolatedShell, arguments).Wait();

        Assert.Equal(
            "load 1\nrun 1\nread-only 1\nRun 1, cut-off 2001-04-15\n1|24.92\n",
            shell.Output
        );
        Assert.Matches("^(The disk [^\n]*full[^\n]*\n){2}[^\n]*read-only[^\n]*\n$", shell.Errors);
    }
}
