using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Publishing;
using LapsePipeline.Results;
using LapsePipeline.Running;
using LapsePipeline.Settings;
using LapsePipeline.Store;
using LapsePipeline.Store.Files;
using LapsePipeline.Store.Loads;

namespace LapsePipeline.Operations;

/// <summary>
/// Works out a <see cref="StatusReport"/>. Either database may not exist yet, and another process
/// may be writing meanwhile.
/// </summary>
internal sealed class StatusReader(
    LapseSettings settings,
    DataDirectory data,
    PolicyFacts policies,
    ResultFacts results,
    TimeProvider clock
)
{
    private readonly DateTimeOffset _now = clock.GetUtcNow();
    private readonly Schedule _schedule = new(settings.Worker.Schedule, settings.Worker.TimeZone);
    private readonly WorkerState _worker = WorkerState.Read(data);
    private readonly string? _writer = ProcessLock.HeldBy(data.WriterLock);
    private readonly bool _isWorkerRunning = ProcessLock.HeldBy(data.WorkerLock) is not null;

    private bool IsLocal => settings.Source.Kind == SourceKind.Local;

    private bool AreBothKnown => policies.Fault is null && results.Fault is null;

    public StatusReport Read(IEnumerable<string> writeProblems)
    {
        Warning?[] present =
        [
            .. _worker.RunWarnings,
            .. _worker.InboxWarnings,
            .. _worker.SweepWarnings,
            .. _worker.PublishWarnings,
            MirrorBehind(),
            WebhookBehind(),
            .. policies.LastLoad?.Warnings ?? [],
            RefusedLoad(policies.LastLoad),
            .. new InboxWarnings(settings.Worker.Inbox, _worker, _isWorkerRunning, _now).All(),
            ClockJumped(),
            _schedule.SkippedMonths(_now),
            results.Held?.HoldWarning(),
            ResultsBehind(policies.Book, results.Held ?? results.Latest, results.Newest),
        ];

        return new StatusReport
        {
            Problems = [.. Problems(), .. writeProblems],
            Policies = policies.Book?.Policies,
            LastLoad = policies.LastLoad,
            LastRun = results.Newest is null ? null : RunState.Of(results.Newest),
            LatestRun = results.Latest is null ? null : RunState.Of(results.Latest),
            NextRun = Json.Timestamp(_schedule.NextAfter(_now)),
            IsWorkerRunning = _isWorkerRunning,
            Writer = _writer,
            Warnings = WithStoredWarnings(present.OfType<Warning>()),
            ArePoliciesUnknown = policies.Fault is not null,
            AreResultsUnknown = results.Fault is not null,
        };
    }

    private List<string> Problems()
    {
        string?[] found =
        [
            FailedRun(),
            .. WorkerFaults(),
            Overdue(),
            IsLocal ? policies.Fault?.Message : null,
            results.Fault?.Message,
            UnusableSettings(),
            EmptyStore(),
            LostLoads(),
            LostResults(),
        ];

        // A failure of the worker's often quotes a cause that is also seen here.
        var problems = new List<string>();
        foreach (var problem in found.OfType<string>())
        {
            if (!problems.Exists(told => told.Contains(problem, StringComparison.Ordinal)))
                problems.Add(problem);
        }

        return problems;
    }

    private string? FailedRun() =>
        results.Newest is { Status: RunStatus.Failed } run
            ? $"The last run, {run.RunId}, failed: {run.Error}"
            : null;

    // A job that failed before a run could start is on record only in the worker's state.
    private IEnumerable<string> WorkerFaults()
    {
        if (!_isWorkerRunning)
            return [];

        var ofRuns = FailedRun() is null ? _worker.RunWarnings : [];
        Warning[] warnings =
        [
            .. ofRuns,
            .. _worker.InboxWarnings,
            .. _worker.SweepWarnings,
            .. _worker.PublishWarnings,
        ];
        return warnings
            .Where(warning => warning.Code == WorkerState.Fault)
            .Select(fault => fault.Message);
    }

    // An operator's run serves the schedule as well as the worker's own.
    private string? Overdue()
    {
        if (Served().Where(time => !IsInFuture(time)).Max() is not { } lastServed)
            return null;

        var due = _schedule.NextAfter(lastServed);
        var isOverdue = (_now - due).TotalHours > settings.Worker.OverdueHours;
        return isOverdue
            ? $"A run was due at {Json.Timestamp(due)} and is overdue. Is 'lapse serve' running?"
            : null;
    }

    private List<DateTimeOffset?> Served() => [_worker.LastScheduled, .. results.Successes];

    // Two machines' clocks may differ a little.
    private bool IsInFuture(DateTimeOffset? time) => time > _now.AddMinutes(5);

    private Warning? ClockJumped()
    {
        DateTimeOffset?[] latest =
        [
            _worker.LastScheduled,
            results.Newest is { } run ? DateTimeOffset.Parse(run.StartedAt) : null,
        ];
        return latest.Max() is { } time && IsInFuture(time)
            ? new Warning(
                "clock_jumped",
                $"The last run is dated {Json.Timestamp(time)}, which is in the future, so "
                    + "the clock was wrong then or is now. Check it and that run's cut-off. "
                    + "The next run ends this warning."
            )
            : null;
    }

    private string? UnusableSettings()
    {
        if (settings.Unsettled.Length > 0)
            return OpenChoices.Refusal(settings.Unsettled).Message;

        try
        {
            new Pipeline(settings, clock, notify: _ => { }).RunSettings();
            return null;
        }
        catch (Exception error) when (Faults.Explain(error, "Study.ReferenceTable") is { } fault)
        {
            return fault.Message;
        }
    }

    private string? EmptyStore()
    {
        if (!IsLocal || policies.Fault is not null || policies.Book?.Policies > 0)
            return null;

        return $"There are no policies in {data.Policies}, so there is nothing to run. Load an "
            + "extract, restore a backup, or check --data and --config.";
    }

    private string? LostLoads()
    {
        var isAhead = IsLocal && results.Latest?.LastLoadId > policies.LastLoad?.LoadId;
        if (!isAhead)
            return null;

        return $"Dashboards show a run on load {results.Latest?.LastLoadId}, which {data.Policies} "
            + "does not have. Restore the two databases from the same backup.";
    }

    // The worker has run, and will not do so again until the schedule or an extract calls for it.
    private string? LostResults()
    {
        var hadNothingToRun = _worker.RunWarnings.Any(warning => warning.Code == WorkerState.Idle);
        var hasRun = _worker is { LastScheduled: not null, IsRunOwed: false } && !hadNothingToRun;
        if (!hasRun || results.Fault is not null || results.Newest is not null)
            return null;

        // Its first run may have ended since the look at the results.
        if (ResultFacts.Read(data, check: null).Newest is not null)
            return null;

        return $"{data.Results} is missing or empty, though the worker has run. Restore it from a "
            + "backup, or start it afresh with 'lapse run'.";
    }

    // A writer publishes as its last step.
    private Warning? MirrorBehind() =>
        _writer is null && Mirror.Of(settings)?.IsBehind(results.Ended) == true
            ? new Warning(
                "publish_behind",
                "The mirror in PostgreSQL lacks the last changes to the results. "
                    + "'lapse publish' catches it up, as the worker does by itself."
            )
            : null;

    private Warning? WebhookBehind()
    {
        var ordinaryWait = TimeSpan.FromMinutes(1);
        var waiting = new Outbox(settings, clock, notify: _ => { }).Waiting();
        var isLate =
            waiting is [var oldest, ..]
            && new FileInfo(oldest) is { Exists: true } file
            && _now - file.LastWriteTimeUtc > ordinaryWait;
        return isLate
            ? new Warning(
                "webhook_behind",
                $"{waiting.Count:N0} notice(s) in {data.Outbox} have not been taken by "
                    + "Worker.Webhook. The log says why."
            )
            : null;
    }

    private static Warning? RefusedLoad(LoadReport? load)
    {
        if (load?.Status != LoadStatus.Refused)
            return null;

        var why = load.RefusedAs is [_, ..] codes
            ? $" as {string.Join(" and ", codes)}: {load.File} seems to be the wrong file."
            : $". See 'lapse rejects {load.LoadId}'.";
        return new Warning("load_refused", $"The last load, {load.LoadId}, was refused{why}");
    }

    private Warning? ResultsBehind(BookVersion? book, Run? latest, Run? newest)
    {
        if (!IsLocal || !AreBothKnown || book is null)
            return null;

        // A book that nothing was ever loaded into has the empty token, and needs no run.
        var shownToken = latest?.DataToken ?? "";
        if (book.Token == shownToken)
            return null;

        return new Warning("results_behind", WhyResultsAreBehind(book, newest));
    }

    private static string WhyResultsAreBehind(BookVersion book, Run? newest)
    {
        if (book.Policies == 0)
        {
            return "Every load has been reverted, or every policy erased, and dashboards still "
                + "show results from them. Load an extract and run.";
        }

        var wasBookRun = newest?.Status == RunStatus.Succeeded && newest.DataToken == book.Token;
        if (wasBookRun)
        {
            return "Dashboards show a run on older data, because its cut-off is later than the "
                + "last run's. Run at that cut-off or a later one, "
                + "or use 'lapse run --withdraw-later'.";
        }

        return "The policies have changed since the run that dashboards show. "
            + "'lapse run' brings them up to date.";
    }

    private List<WarningRow> WithStoredWarnings(IEnumerable<Warning> present) =>
        present
            .Select(warning => new WarningRow(Segment.All, warning.Code, warning.Message))
            .Union(results.Warnings)
            .ToList();
}
