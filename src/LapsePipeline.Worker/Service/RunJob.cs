using LapsePipeline.Deriving.Rows;
using LapsePipeline.Operations;
using LapsePipeline.Reporting;
using LapsePipeline.Results;
using LapsePipeline.Running;
using LapsePipeline.Store;

namespace LapsePipeline.Worker.Service;

/// <summary>How an attempt ended, for whoever asked for it.</summary>
/// <param name="Run">Null if there was nothing to run.</param>
internal sealed record RunOutcome(Run? Run, bool IsNew, string? Error);

/// <summary>Runs the study and writes its report, after a load or on the schedule.</summary>
internal sealed class RunJob(ServiceContext context, Schedule schedule, DateTimeOffset firstRun)
{
    private static readonly TimeSpan LongestWaitForArrivals = TimeSpan.FromMinutes(30);

    private DateTimeOffset? _dueSince;

    public BackOff BackOff { get; } = new(context.Clock);

    /// <summary>When the schedule next calls for a run.</summary>
    public DateTimeOffset NextRun { get; private set; } = firstRun;

    public static RunJob Create(ServiceContext context)
    {
        var worker = context.SettingsAtStart.Worker;
        var schedule = new Schedule(worker.Schedule, worker.TimeZone);
        var firstRun = FirstRun(schedule, context.State.LastScheduled, context.Clock.GetUtcNow());
        return new RunJob(context, schedule, firstRun);
    }

    /// <param name="hasArrivals">
    /// Whether files are still arriving. A run waits a while for them, so that files which arrive
    /// together cause one run.
    /// </param>
    /// <param name="isRequested">Someone who asks does not wait out the pause after a fault.</param>
    public bool IsDue(bool hasArrivals, bool isRequested)
    {
        var now = context.Clock.GetUtcNow();
        if (NextRun > schedule.NextAfter(now))
            StartScheduleAfresh(now);

        if (!isRequested && !context.State.IsRunOwed && now < NextRun)
        {
            _dueSince = null;
            return false;
        }

        _dueSince ??= now;
        var waitsForFiles =
            hasArrivals && (now - _dueSince.Value).Duration() < LongestWaitForArrivals;
        return !waitsForFiles && (isRequested || !BackOff.IsWaiting);
    }

    public RunOutcome Run(bool isRequested, CancellationToken stopping)
    {
        var pipeline = context.NewPipeline();
        var now = context.Clock.GetUtcNow();
        using var held = pipeline.Lock(ServiceContext.LockPurpose, stopping);
        var newestBefore = NewestRun()?.RunId;
        try
        {
            if (!HasPolicies())
            {
                NoteSuccess([NothingToRun()], now);
                return new RunOutcome(Run: null, IsNew: false, NothingToRun().Message);
            }

            var result = RunAndReport(pipeline, isRequested, stopping);
            NoteSuccess(result.Staleness, now);
            return new RunOutcome(result.Run, result.IsNew, Error: null);
        }
        catch (LapseException error) when (WouldRecur(error) && NewestRun()?.RunId != newestBefore)
        {
            GiveUp(error, now);
            return new RunOutcome(NewestRun(), IsNew: true, error.Message);
        }
    }

    /// <summary>New data may mend whatever made runs fail, so it ends their wait.</summary>
    public void NoteLoad()
    {
        _dueSince = context.Clock.GetUtcNow();
        BackOff.Reset();
    }

    public void NoteFault(Warning fault) =>
        context.SaveIfPossible(context.State with { RunWarnings = [fault] });

    // However many occurrences were missed, the first of them is due, and one run satisfies them
    // all. With no record, or one that lies in the future, a run is due at once.
    private static DateTimeOffset FirstRun(
        Schedule schedule,
        DateTimeOffset? lastScheduled,
        DateTimeOffset now
    )
    {
        if (lastScheduled is { } last && last <= now)
            return schedule.NextAfter(last);

        return now;
    }

    // The next run was reckoned by a clock that has since gone back.
    private void StartScheduleAfresh(DateTimeOffset now)
    {
        context.Log.Warning("The clock has gone back, so the schedule starts again with a run now");
        NextRun = now;
    }

    private bool HasPolicies()
    {
        if (!context.HasLocalStore)
            return true;

        using var store = PolicyStore.OpenExisting(context.Data);
        return store?.Loads.LatestStanding() is not null;
    }

    private Warning NothingToRun()
    {
        var inbox = context.SettingsAtStart.Worker.Inbox;
        var message = $"There is nothing to run yet. Drop an extract into {inbox}.";
        return new Warning(WorkerState.Idle, message);
    }

    private RunResult RunAndReport(Pipeline pipeline, bool isRequested, CancellationToken stopping)
    {
        var cause = (isRequested, context.State.IsRunOwed) switch
        {
            (true, _) => "request",
            (_, true) => "inbox",
            _ => "schedule",
        };
        var result = pipeline.Run(new RunRequest(cause, SkipsStaleData: !isRequested), stopping);
        context.Log.Ran(result);

        using var results = ResultStore.Require(context.Data);
        if (result.IsNew)
            LogWarningCodes(results, result.Run.RunId);

        Report.WriteLatest(results, context.Data.Report, stopping);
        return result;
    }

    // The messages can name levels, which come from policies, so only the codes are logged.
    private void LogWarningCodes(ResultStore results, long runId)
    {
        var warnings = results.Rows<WarningRow>(runId);
        foreach (var (code, count) in warnings.CountBy(warning => warning.Code))
        {
            context.Log.Warning(
                "Run {RunId} has {Count} warning(s) of kind {Code}; see 'lapse status'",
                runId,
                count,
                code
            );
        }
    }

    private void NoteSuccess(IReadOnlyList<Warning> warnings, DateTimeOffset startedAt)
    {
        var state = context.State with { IsRunOwed = false, RunWarnings = warnings };
        if (startedAt >= NextRun)
        {
            context.Save(state with { LastScheduled = startedAt });
            NextRun = schedule.NextAfter(startedAt);
        }
        else
        {
            context.Save(state);
        }

        foreach (var warning in warnings)
            context.Log.Warning("[{Code}] {Notice}", warning.Code, warning.Message);

        BackOff.Reset();
    }

    private static bool WouldRecur(LapseException error) =>
        error.Code is ExitCode.Usage or ExitCode.InputRefused;

    // It is on record as a failed run. The same data and settings would fail again, so wait for new
    // data, the schedule or a restart.
    private void GiveUp(LapseException error, DateTimeOffset startedAt)
    {
        var reason = Figures.Printable(error.Message);
        context.Log.Error("Run {RunId} failed: {Reason}", NewestRun()?.RunId, reason);

        NextRun = schedule.NextAfter(startedAt);
        context.Save(context.State with { IsRunOwed = false, RunWarnings = [] });
    }

    private Run? NewestRun()
    {
        using var results = ResultStore.OpenExisting(context.Data);
        return results?.Newest();
    }
}
