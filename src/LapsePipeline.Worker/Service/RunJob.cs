using LapsePipeline.Deriving.Rows;
using LapsePipeline.Operations;
using LapsePipeline.Reporting;
using LapsePipeline.Results;
using LapsePipeline.Running;
using LapsePipeline.Store;

namespace LapsePipeline.Worker.Service;

/// <summary>Runs the study and writes its report, after a load or on the schedule.</summary>
internal sealed class RunJob(ServiceContext context, Schedule schedule, DateTimeOffset firstRun)
{
    private static readonly TimeSpan LongestWaitForArrivals = TimeSpan.FromMinutes(30);

    private DateTimeOffset _lastLoad;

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
    public bool IsDue(bool hasArrivals)
    {
        var now = context.Clock.GetUtcNow();
        var isOwed = context.State.IsRunOwed;
        if (!isOwed && now < NextRun)
            return false;

        var dueSince = isOwed ? _lastLoad : NextRun;
        return !hasArrivals || now - dueSince >= LongestWaitForArrivals;
    }

    public void Run(CancellationToken stopping)
    {
        var pipeline = context.NewPipeline();
        var now = context.Clock.GetUtcNow();
        using var held = pipeline.Lock(ServiceContext.LockPurpose, stopping);

        var newestBefore = NewestRunId();
        IReadOnlyList<Warning> warnings;
        try
        {
            warnings = HasPolicies() ? RunAndReport(pipeline, stopping) : [NothingToRun()];
        }
        catch (LapseException error) when (WouldRecur(error) && NewestRunId() != newestBefore)
        {
            GiveUp(error, now);
            return;
        }

        NoteSuccess(warnings, now);
    }

    /// <summary>New data may mend whatever made runs fail, so it ends their wait.</summary>
    public void NoteLoad()
    {
        _lastLoad = context.Clock.GetUtcNow();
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

    /// <returns>The warnings about the age of the data.</returns>
    private IReadOnlyList<Warning> RunAndReport(Pipeline pipeline, CancellationToken stopping)
    {
        var cause = context.State.IsRunOwed ? "inbox" : "schedule";
        var result = pipeline.Run(new RunRequest(cause, SkipsStaleData: true), stopping);
        context.Log.Ran(result);

        using var results = ResultStore.Require(context.Data);
        if (result.IsNew)
            LogWarningCodes(results, result.Run.RunId);

        Report.WriteLatest(results, context.Data.Report, stopping);
        return result.Staleness;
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
        context.Log.Error("Run {RunId} failed: {Reason}", NewestRunId(), reason);

        NextRun = schedule.NextAfter(startedAt);
        context.Save(context.State with { IsRunOwed = false, RunWarnings = [] });
    }

    private long? NewestRunId()
    {
        using var results = ResultStore.OpenExisting(context.Data);
        return results?.Newest()?.RunId;
    }
}
