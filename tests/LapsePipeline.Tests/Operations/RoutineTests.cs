using LapsePipeline.Generation;
using LapsePipeline.Operations;
using LapsePipeline.Store.Files;
using LapsePipeline.Worker.Service;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace LapsePipeline.Tests.Operations;

/// <summary>The worker's duties on a fake clock, with real files and databases.</summary>
public sealed class RoutineTests : IDisposable, ILogEventSink
{
    private const string Quick = """
        "Study": { "Distributions": ["weibull"], "Models": [{ "Name": "overall" }] }
        """;

    private readonly Workspace _workspace = new(
        $$"""{ {{Quick}}, "Worker": { "LockWaitSeconds": 0 } }"""
    );
    private readonly List<string> _log = [];

    private DateTimeOffset Now => _workspace.Clock.GetUtcNow();

    [Fact]
    [Trait("Category", "Slow")]
    public void A_year_with_daylight_saving_downtime_and_a_missing_extract_gives_the_right_runs()
    {
        // 02:30 does not exist in Berlin on 29 March 2026.
        _workspace.Configure(
            $$"""
            { {{Quick}}, "Worker": { "Schedule": "30 2 29 * *", "TimeZone": "Europe/Berlin" } }
            """
        );
        var shutdown = Utc("2026-06-20 00:00");
        var restart = Utc("2026-08-03 08:00");

        var routine = Start();
        while (Now < Utc("2027-01-15 12:00"))
        {
            // An extract comes on the 5th of every month but October.
            if (Now is { Day: 5, Hour: 9, Minute: 0, Month: not 10 })
                LoadBookAsAtYesterday();

            if (Now == restart)
                routine = Start();

            if (Now < shutdown || Now >= restart)
                routine.Step(default);

            if (Now == Utc("2026-07-15 00:00"))
                Assert.Contains("overdue", Assert.Single(Status().Problems));

            if (Now == Utc("2026-11-01 00:00"))
                AssertHealthyButStale();

            _workspace.Clock.Advance(TimeSpan.FromMinutes(30));
        }

        string[] startsAndCutOffs =
        [
            "2026-03-29T01:00 2026-02-28",
            "2026-04-29T00:30 2026-03-31",
            "2026-05-29T00:30 2026-04-30",
            "2026-08-03T08:00 2026-07-04",
            "2026-08-29T00:30 2026-07-31",
            "2026-09-29T00:30 2026-08-31",
            "2026-11-29T01:30 2026-10-31",
            "2026-12-29T01:30 2026-11-30",
        ];
        Assert.Equal(
            startsAndCutOffs,
            _workspace.Query<string>("SELECT substr(started_at, 1, 16) || ' ' || cut_off FROM runs")
        );
    }

    [Fact]
    public void Stale_data_is_a_warning_and_not_a_new_months_results()
    {
        _workspace.Load(_workspace.Simulate("book.csv", new Simulation { Policies = 3000 }));
        var routine = Start();
        Step(routine, seconds: 86_400, times: 80);

        Assert.Single(_workspace.Query<int>("SELECT run_id FROM runs"));
        AssertHealthyButStale();
    }

    [Fact]
    public void Files_that_arrive_together_cause_one_run_and_a_bad_one_is_moved_aside()
    {
        var routine = Start();
        Step(routine);
        var lines = DemoBook.Policies().Split('\n');
        _workspace.Write("inbox/a.csv", string.Join('\n', lines[..5000]));
        _workspace.Write("inbox/b.csv", Workspace.Header + "Secretid,Secretdate,,30,Low\n");
        _workspace.Write("inbox/c.csv", Workspace.Header);
        _workspace.Write("inbox/d.csv.part", "not yet");

        // While c.csv grows, it stays where it is and the run waits for it.
        foreach (var part in lines[5000..].Chunk(1000))
        {
            File.AppendAllLines(_workspace["inbox/c.csv"], part);
            Step(routine, seconds: 3);
            Assert.True(File.Exists(_workspace["inbox/c.csv"]));
            Assert.False(File.Exists(_workspace["data/results.db"]));
        }

        Step(routine, seconds: 3, times: 4);
        var run = _workspace.One<(string, int)>(
            "SELECT started_by, (SELECT sum(policies) FROM run_policies) FROM runs"
        );
        Assert.Equal(("inbox", 10_077), run);
        Assert.Equal(
            ["d.csv.part", "done/a.csv", "done/c.csv", "failed/b.csv", "failed/b.csv.reason.txt"],
            Inbox()
        );
        var reason = File.ReadAllText(_workspace["inbox/failed/b.csv.reason.txt"]);
        Assert.Contains("line 2: inception date 'Secretdate'", reason);
        Assert.True(File.Exists(_workspace["data/report.html"]));
        Assert.DoesNotContain("Secret", string.Concat(_log));

        _workspace.Write("inbox/a.csv", string.Join('\n', lines[..10]));
        Step(routine, seconds: 3, times: 3);
        Assert.Contains("done/a.2.csv", Inbox());
        var failed = Status().Warnings.Single(warning => warning.Code == "inbox_file_failed");
        Assert.Contains("b.csv", failed.Message);
    }

    [Fact]
    public void A_passing_fault_is_retried_with_growing_waits_and_the_file_keeps_its_place()
    {
        var routine = Start();
        Step(routine);
        _workspace.Write("inbox/a.csv", DemoBook.Policies());
        using (_workspace.Pipeline.Lock("an operator", default))
            Step(routine, times: 45);

        var retries = _log.Where(line => line.Contains("an operator"));
        var waits = retries.Select(line => line.Split("again in ")[1].Split(' ')[0]);
        Assert.Equal(["5", "10", "20", "40"], waits);
        Assert.Equal(["a.csv"], Inbox());

        Step(routine, seconds: 40);
        Assert.Equal(["done/a.csv"], Inbox());
        Assert.Equal("succeeded", _workspace.One<string>("SELECT status FROM runs"));
    }

    [Fact]
    public void A_failed_run_fails_the_health_check_until_the_settings_are_mended()
    {
        _workspace.LoadText(DemoBook.Policies());
        _workspace.Configure("""{ "Study": { "SegmentBy": ["channel"] } }""");
        var routine = Start();
        Step(routine, seconds: 60, times: 20);
        Assert.Equal("failed", _workspace.One<string>("SELECT status FROM runs"));
        Assert.Contains("did not keep", Assert.Single(Status().Problems));

        _workspace.Configure($"{{ {Quick} }}");
        _workspace.Write("inbox/a.csv", DemoBook.Policies());
        Step(routine, seconds: 60, times: 2);
        Assert.True(Status().IsHealthy);
    }

    [Fact]
    public void A_run_that_cannot_even_start_fails_the_health_check_until_a_retry_succeeds()
    {
        _workspace.LoadText(DemoBook.Policies());
        _workspace.Configure(
            """{ "Study": { "ReferenceTable": "pricing.csv", "Distributions": ["weibull"] } }"""
        );
        using var running = HoldWorkerLock();
        var routine = Start();
        Step(routine);
        Assert.Contains("pricing.csv does not exist", Assert.Single(Status().Problems));

        _workspace.Write("pricing.csv", "policy_year,rate\n1,0.1\n");
        Step(routine, seconds: 6);
        Assert.True(Status().IsHealthy);

        _workspace.Pipeline.Revert(1, default);
        Assert.Contains(Status().Warnings, warning => warning.Code == "results_behind");
    }

    void ILogEventSink.Emit(LogEvent logEvent) => _log.Add(logEvent.RenderMessage());

    public void Dispose() => _workspace.Dispose();

    private static DateTimeOffset Utc(string time) => DateTimeOffset.Parse(time + "Z");

    private Routine Start()
    {
        var log = new LoggerConfiguration().WriteTo.Sink(this).CreateLogger();
        return Routine.Create(_workspace.Settings, _workspace.Clock, log);
    }

    private void Step(Routine routine, int seconds = 1, int times = 1)
    {
        for (var i = 0; i < times; i++)
        {
            _workspace.Clock.Advance(TimeSpan.FromSeconds(seconds));
            routine.Step(default);
        }
    }

    // So that the status takes the worker to be running.
    private ProcessLock HoldWorkerLock()
    {
        var path = _workspace.Pipeline.Data.WorkerLock;
        return ProcessLock.Acquire(path, "lapse serve", TimeSpan.Zero, onWait: null, default);
    }

    private void LoadBookAsAtYesterday()
    {
        var truth = new Simulation
        {
            Policies = 3000,
            FirstMonth = new DateOnly(2024, 1, 1),
            EntryMonths = 40,
            CutOff = DateOnly.FromDateTime(Now.Date).AddDays(-1),
        };
        _workspace.Load(_workspace.Simulate("book.csv", truth));
    }

    private StatusReport Status() => StatusReport.Read(_workspace.Settings(), _workspace.Clock);

    private void AssertHealthyButStale()
    {
        var status = Status();
        Assert.True(status.IsHealthy);
        Assert.Equal("stale_data", status.Warnings[0].Code);
    }

    private IEnumerable<string> Inbox()
    {
        var inbox = _workspace["inbox"];
        var files = Directory.GetFiles(inbox, "*", SearchOption.AllDirectories);
        return files
            .Select(file => Path.GetRelativePath(inbox, file).Replace('\\', '/'))
            .Order(StringComparer.Ordinal);
    }
}
