using LapsePipeline.Generation;
using LapsePipeline.Operations;
using LapsePipeline.Worker.Service;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace LapsePipeline.Tests.Operations;

/// <summary>The worker's duties on a fake clock, with real files and databases.</summary>
public sealed class RoutineTests : IDisposable, ILogEventSink
{
    private const string Quick = """ "Study": { "Distributions": ["weibull"], "Models": [{ "Name": "overall" }] } """;

    private readonly Workspace _workspace = new($$"""{ {{Quick}}, "Worker": { "LockWaitSeconds": 0 } }""");
    private readonly List<string> _log = [];

    [Fact]
    public void A_year_with_daylight_saving_downtime_and_a_missing_extract_gives_the_right_runs_and_cut_offs()
    {
        // 02:30 does not exist in Berlin on 29 March 2026.
        _workspace.Configure($$"""{ {{Quick}}, "Worker": { "Schedule": "30 2 29 * *", "TimeZone": "Europe/Berlin" } }""");
        var routine = Start();
        for (; Now < Utc("2027-01-15 12:00"); _workspace.Clock.Advance(TimeSpan.FromMinutes(30)))
        {
            if (Now is { Day: 5, Hour: 9, Minute: 0, Month: not 10 })
                _workspace.Load(_workspace.Simulate("book.csv", new Simulation { Policies = 3000, FirstMonth = new(2024, 1, 1), EntryMonths = 40, CutOff = DateOnly.FromDateTime(Now.Date).AddDays(-1) }));
            if (Now == Utc("2026-08-03 08:00")) routine = Start();
            if (Now < Utc("2026-06-20 00:00") || Now >= Utc("2026-08-03 08:00")) routine.Step(default);
            if (Now == Utc("2026-07-15 00:00")) Assert.Contains("overdue", Assert.Single(Status().Problems));
            if (Now == Utc("2026-11-01 00:00")) Assert.Equal((true, "stale_data"), (Status().IsHealthy, Status().Warnings[0].Code));
        }

        Assert.Equal(
            [
                "2026-03-29T01:00 2026-02-28", "2026-04-29T00:30 2026-03-31", "2026-05-29T00:30 2026-04-30", "2026-08-03T08:00 2026-07-04", "2026-08-29T00:30 2026-07-31",
                "2026-09-29T00:30 2026-08-31", "2026-11-29T01:30 2026-10-31", "2026-12-29T01:30 2026-11-30",
            ],
            _workspace.Query<string>("SELECT substr(started_at, 1, 16) || ' ' || cut_off FROM runs"));
    }

    [Fact]
    public void Stale_data_is_a_warning_and_not_a_new_months_results()
    {
        _workspace.Load(_workspace.Simulate("book.csv", new Simulation { Policies = 3000 }));
        var routine = Start();
        for (var day = 0; day < 80; day++) Step(routine, seconds: 86_400);
        Assert.Single(_workspace.Query<int>("SELECT run_id FROM runs"));
        Assert.Equal((true, "stale_data"), (Status().IsHealthy, Status().Warnings[0].Code));
    }

    [Fact]
    public void Files_that_arrive_together_cause_one_run_and_a_bad_one_is_moved_aside_with_its_reason()
    {
        var routine = Start();
        Step(routine);
        var lines = DemoBook.Policies().Split('\n');
        _workspace.Write("inbox/a.csv", string.Join('\n', lines[..5000]));
        _workspace.Write("inbox/b.csv", Workspace.Header + "Secretid,Secretdate,,30,Low\n");
        _workspace.Write("inbox/c.csv", Workspace.Header);
        _workspace.Write("inbox/d.csv.part", "not yet");
        foreach (var part in lines[5000..].Chunk(1000))
        {
            File.AppendAllLines(_workspace["inbox/c.csv"], part);
            Step(routine, seconds: 3);
            Assert.True(File.Exists(_workspace["inbox/c.csv"]) && !File.Exists(_workspace["data/results.db"]));
        }

        for (var i = 0; i < 4; i++) Step(routine, seconds: 3);
        Assert.Equal(("inbox", 10_077), _workspace.One<(string, int)>("SELECT started_by, (SELECT sum(policies) FROM run_policies) FROM runs"));
        Assert.Equal(["d.csv.part", "done/a.csv", "done/c.csv", "failed/b.csv", "failed/b.csv.reason.txt"], Inbox());
        Assert.Contains("line 2: inception date 'Secretdate'", File.ReadAllText(_workspace["inbox/failed/b.csv.reason.txt"]));
        Assert.True(File.Exists(_workspace["data/report.html"]));
        Assert.DoesNotContain("Secret", string.Concat(_log));

        _workspace.Write("inbox/a.csv", string.Join('\n', lines[..10]));
        for (var i = 0; i < 3; i++) Step(routine, seconds: 3);
        Assert.Contains("done/a.2.csv", Inbox());
        Assert.Contains("b.csv", Status().Warnings.Single(warning => warning.Code == "inbox_file_failed").Message);
    }

    [Fact]
    public void A_passing_fault_is_retried_with_growing_waits_and_the_file_keeps_its_place()
    {
        var routine = Start();
        Step(routine);
        _workspace.Write("inbox/a.csv", DemoBook.Policies());
        using (_workspace.Pipeline.Lock("an operator", default))
            for (var i = 0; i < 45; i++) Step(routine);

        Assert.Equal(["5", "10", "20", "40"], _log.Where(line => line.Contains("an operator", StringComparison.Ordinal)).Select(line => line.Split("again in ")[1].Split(' ')[0]));
        Assert.Equal(["a.csv"], Inbox());
        Step(routine, seconds: 40);
        Assert.Equal(["done/a.csv"], Inbox());
        Assert.Equal("succeeded", _workspace.One<string>("SELECT status FROM runs"));
    }

    [Fact]
    public void A_failed_run_fails_the_health_check_and_the_worker_recovers_once_the_settings_are_mended()
    {
        _workspace.LoadText(DemoBook.Policies());
        _workspace.Configure("""{ "Study": { "SegmentBy": ["channel"] } }""");
        var routine = Start();
        for (var i = 0; i < 20; i++) Step(routine, seconds: 60);
        Assert.Equal("failed", _workspace.One<string>("SELECT status FROM runs"));
        Assert.Contains("did not keep", Assert.Single(Status().Problems));

        _workspace.Configure($"{{ {Quick} }}");
        _workspace.Write("inbox/a.csv", DemoBook.Policies());
        for (var i = 0; i < 2; i++) Step(routine, seconds: 60);
        Assert.True(Status().IsHealthy);
    }

    [Fact]
    public void A_run_that_cannot_even_start_fails_the_health_check_until_a_retry_succeeds()
    {
        _workspace.LoadText(DemoBook.Policies());
        _workspace.Configure("""{ "Study": { "ReferenceTable": "pricing.csv", "Distributions": ["weibull"] } }""");
        using var running = LapsePipeline.Store.ProcessLock.Acquire(_workspace.Pipeline.Data.WorkerLock, "lapse serve", default, null, default);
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

    private DateTimeOffset Now => _workspace.Clock.GetUtcNow();

    private static DateTimeOffset Utc(string time) => DateTimeOffset.Parse(time + "Z");

    private Routine Start() => new(_workspace.Settings, _workspace.Clock, new LoggerConfiguration().WriteTo.Sink(this).CreateLogger());

    private StatusReport Status() => StatusReport.Read(_workspace.Settings(), _workspace.Clock);

    private IEnumerable<string> Inbox() =>
        Directory.GetFiles(_workspace["inbox"], "*", SearchOption.AllDirectories).Select(file => Path.GetRelativePath(_workspace["inbox"], file).Replace('\\', '/')).Order(StringComparer.Ordinal);

    private void Step(Routine routine, int seconds = 1)
    {
        _workspace.Clock.Advance(TimeSpan.FromSeconds(seconds));
        routine.Step(default);
    }
}
