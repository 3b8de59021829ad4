using LapsePipeline.Operations;
using LapsePipeline.Tests.Operations;
using LapsePipeline.Worker.Service;
using Serilog.Core;

namespace LapsePipeline.Tests.Platform;

/// <summary>Clocks, schedules, disks and the stricter health check.</summary>
public class UpkeepTests
{
    private static readonly DateTimeOffset January = new(2026, 1, 15, 12, 0, 0, TimeSpan.Zero);

    [Fact]
    [Trait("Category", "Slow")]
    public void The_check_fails_on_a_warning_only_if_it_is_named()
    {
        using var workspace = new Workspace(MonthlyBook.Settings());
        workspace.Lapse("run", workspace.Write("good.csv", MonthlyBook.Whole(10))).Succeeded();
        workspace
            .Lapse("load", workspace.Write("wrong.csv", MonthlyBook.LapsesAsDeaths(11)))
            .Failed(ExitCode.InputRefused);

        workspace.Lapse("status", "--check", "--fail-on", "run_held").Succeeded();
        var strict = workspace.Lapse(
            "status",
            "--check",
            "--fail-on",
            "run_held,load_refused",
            "--fail-on",
            "stale_data",
            "--json"
        );

        Assert.Equal(1, strict.ExitCode);
        Assert.Contains("[load_refused]", strict.Output);
        Assert.Contains("[stale_data]", strict.Output);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_clock_that_jumps_forward_and_back_neither_stops_the_schedule_nor_hides_a_missed_run()
    {
        using var workspace = new Workspace(MonthlyBook.Settings());
        workspace.LoadText(MonthlyBook.Whole(12));
        var clock = new WaywardClock { Now = January.AddYears(5) };
        var routine = Routine.Create(workspace.Settings, clock, Logger.None);
        StatusReport Status() => StatusReport.Read(workspace.Settings(), clock);
        void StepAt(DateTimeOffset time)
        {
            clock.Now = time;
            routine.Step(default);
        }

        routine.Step(default);
        StepAt(January);
        Assert.Contains(Status().Warnings, warning => warning.Code == "clock_jumped");

        clock.Now = January.AddMonths(1);
        Assert.Contains(Status().Problems, problem => problem.Contains("overdue"));

        workspace.LoadText(MonthlyBook.Whole(13));
        StepAt(January.AddMonths(1));
        Assert.Equal(
            ("schedule", "2026-02-15T12:00:00Z"),
            workspace.One<(string, string)>("SELECT started_by, started_at FROM latest_runs")
        );
        Assert.DoesNotContain(Status().Warnings, warning => warning.Code == "clock_jumped");
    }

    [Theory]
    [InlineData("0 2 1 * MON", true)]
    [InlineData("0 0 2 1,15 * FRI", true)]
    [InlineData("0 2 1-7 * MON", false)]
    [InlineData("0 2 1-7 1,4,7,10 MON", false)]
    [InlineData("0 2 * * MON", false)]
    [InlineData("@monthly", false)]
    public void A_schedule_that_needs_both_kinds_of_day_warns_if_it_skips_months(
        string expression,
        bool warns
    ) => Assert.Equal(warns, new Schedule(expression, "UTC").SkippedMonths(January) is not null);

    [Fact]
    [Trait("Category", "Slow")]
    public void Compacting_gives_back_what_retention_freed_and_changes_no_figure()
    {
        using var workspace = SmallBook.Run();
        foreach (var _ in Enumerable.Range(0, 8))
            workspace.Run(force: true);
        workspace.Configure(SmallBook.Settings("\"KeepRuns\": 1"));
        workspace.Run(force: true);
        var before = new FileInfo(workspace["data/results.db"]).Length;
        var book = workspace.Book();

        var results = workspace.Lapse("compact", "--json").Json.GetProperty("files")[0];

        var after = new FileInfo(workspace["data/results.db"]).Length;
        Assert.Equal(
            (before, after),
            (
                results.GetProperty("bytes_before").GetInt64(),
                results.GetProperty("bytes_after").GetInt64()
            )
        );
        Assert.InRange(after, 1, before - 100_000);
        Assert.Equal(book, workspace.Book());
        workspace.Lapse("reproduce", "10").Succeeded();
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_full_disk_is_named_by_the_folder_that_is_full()
    {
        using var workspace = Workspace.Demo();
        workspace.Run();
        Directory.CreateDirectory(workspace["shared"]);
        string[] isolatedShell =
        [
            Executable.Require("unshare"),
            "--mount",
            "--map-root-user",
            "sh",
            "-c",
        ];
        var mount = new Executable(workspace.Root, isolatedShell, ["mount -t tmpfs none shared"]);
        Repository.Require(
            mount.Wait().ExitCode == 0,
            "this user cannot mount a small file system"
        );

        // "$@" is the lapse executable.
        var script = $"""
            mount -t tmpfs -o size={new FileInfo(workspace["data/results.db"]).Length
                + 65_536} none shared && cp data/results.db shared
            LAPSE_Worker__ResultsDirectory=shared "$@" run --force
            "$@" export --out shared/results.xlsx
            """;
        var shell = new Executable(
            workspace.Root,
            isolatedShell,
            [script, "sh", .. Executable.Lapse]
        ).Wait();

        var errors = shell
            .Errors.Split('\n')
            .Where(line => line.StartsWith("The disk", StringComparison.Ordinal))
            .ToList();
        Assert.Equal(2, errors.Count);
        Assert.All(errors, error =>
            Assert.Contains($"full while writing to {workspace["shared"]}", error)
        );
    }

    /// <summary>The usual fake clock refuses to go back.</summary>
    private sealed class WaywardClock : TimeProvider
    {
        public DateTimeOffset Now { get; set; }

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
