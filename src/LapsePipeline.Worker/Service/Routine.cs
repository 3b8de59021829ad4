using LapsePipeline.Operations;
using LapsePipeline.Publishing;
using LapsePipeline.Results;
using LapsePipeline.Settings;
using Microsoft.Extensions.Options;
using Serilog;

namespace LapsePipeline.Worker.Service;

/// <summary>
/// The worker's duties: load what has settled in the inbox, clear old files from done/, run if a
/// load, a request or the schedule calls for it, publish, and tell the webhook. No fault escapes a
/// step: it is logged, noted for 'lapse status', and tried again later.
/// </summary>
internal sealed class Routine(ServiceContext context, InboxJob inbox, SweepJob sweep, RunJob run)
{
    private readonly PublishJob _publish = new(context);
    private readonly WebhookJob _webhook = new(context);
    private bool _hasStarted;

    public RunRequests Requests { get; } = new();

    public ServiceContext Context => context;

    /// <param name="readSettings">Called now, and again for each job.</param>
    public static Routine Create(Func<LapseSettings> readSettings, TimeProvider clock, ILogger log)
    {
        var context = ServiceContext.Read(readSettings, clock, log);
        var run = RunJob.Create(context);
        var sweep = new SweepJob(context);
        var inbox = InboxJob.Create(context, NoteLoad);
        return new Routine(context, inbox, sweep, run);

        void NoteLoad()
        {
            run.NoteLoad();
            sweep.NoteLoad();
        }
    }

    public void Step(CancellationToken stopping)
    {
        // Taken before the look at the inbox, so that a request's run has the files sent before it.
        var requests = Requests.Waiting();

        if (!_hasStarted && !run.BackOff.IsWaiting)
            Attempt("Starting", Start, run.BackOff, run.NoteFault, stopping);

        if (context.HasLocalStore && !inbox.BackOff.IsWaiting)
            Attempt("Loading from the inbox", inbox.Load, inbox.BackOff, inbox.NoteFault, stopping);

        if (sweep.IsDue && !sweep.BackOff.IsWaiting)
            Attempt("Clearing done/", sweep.Sweep, sweep.BackOff, sweep.NoteFault, stopping);

        if (run.IsDue(inbox.HasArrivals, isRequested: requests.Count > 0))
            RunFor(requests, stopping);

        PublishIfDue(stopping);

        // Its faults show as notices that wait, and cannot be told to the webhook itself.
        if (!_webhook.BackOff.IsWaiting)
            Attempt(
                "Posting to the webhook",
                _webhook.Deliver,
                _webhook.BackOff,
                noteFault: null,
                stopping
            );
    }

    // A request is answered only after publishing, since its sender will next read the results.
    private void RunFor(List<string> requests, CancellationToken stopping)
    {
        Requests.Update(requests, request => request with { State = RequestState.Running });
        RunOutcome? outcome = null;
        var fault = Attempt(
            "The run",
            _ => outcome = run.Run(isRequested: requests.Count > 0, stopping),
            run.BackOff,
            run.NoteFault,
            stopping
        );
        PublishIfDue(stopping);

        var state = outcome switch
        {
            { Run: { Status: RunStatus.Succeeded, IsHeld: true } } => RequestState.Held,
            { Run.Status: RunStatus.Succeeded } => RequestState.Succeeded,
            _ => RequestState.Failed,
        };
        Requests.Update(requests, request =>
            request with
            {
                State = state,
                Run = outcome?.Run is { } ended ? RunState.Of(ended) : null,
                IsNew = outcome?.IsNew,
                Error = fault?.Message ?? outcome?.Error,
            }
        );
    }

    private void PublishIfDue(CancellationToken stopping)
    {
        if (!_publish.BackOff.IsWaiting && _publish.IsDue)
            Attempt("Publishing", _publish.Publish, _publish.BackOff, _publish.NoteFault, stopping);
    }

    // Taking the lock closes a run that a crash left open. That run is then owed again.
    private void Start(CancellationToken stopping)
    {
        using var held = context.NewPipeline().Lock(ServiceContext.LockPurpose, stopping);
        using var results = ResultStore.OpenExisting(context.Data);

        var state = context.State;
        var isRunOwed = state.IsRunOwed || results?.Newest()?.Status == RunStatus.Failed;
        var lasting = state.RunWarnings.Where(warning => !IsFailedAttempt(warning)).ToList();
        context.Save(
            state with
            {
                IsRunOwed = isRunOwed,
                RunWarnings = lasting,
                PublishWarnings = [],
            }
        );

        context.Log.Information(
            "The worker has started. The next run is due at {Due}; the inbox is {Inbox}",
            Json.Timestamp(run.NextRun),
            context.SettingsAtStart.Worker.Inbox
        );
        _hasStarted = true;
    }

    private static bool IsFailedAttempt(Warning warning) =>
        warning.Code is WorkerState.Fault or WorkerState.Busy;

    /// <returns>The fault, if there was one.</returns>
    private Warning? Attempt(
        string job,
        Action<CancellationToken> work,
        BackOff backOff,
        Action<Warning>? noteFault,
        CancellationToken stopping
    )
    {
        try
        {
            work(stopping);
            return null;
        }
        catch (Exception error) when (!stopping.IsCancellationRequested)
        {
            var reason = Reason(error);
            var wait = backOff.Fail();
            context.Log.Error(
                "{Job} failed, and will be tried again in {Seconds} s: {Reason}",
                job,
                wait.TotalSeconds,
                Figures.Printable(reason)
            );
            var fault = new Warning(WarningCode(error), $"{job} failed: {reason}");
            noteFault?.Invoke(fault);
            if (noteFault is not null && fault.Code == WorkerState.Fault && backOff.IsFirstToTell())
                context.Tell(Notice.JobFailed(job));
            return fault;
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // The worker is stopping, and interrupted work can fail in any number of ways.
            throw new OperationCanceledException(stopping);
        }
    }

    private string Reason(Exception error)
    {
        if (error is OptionsValidationException)
            return error.Message;

        if (Faults.Explain(error, context.Data.Root) is { } known)
            return known.Message;

        // An unexpected exception's message could quote a policy; its type and stack cannot.
        return $"{error.GetType().Name} {error.StackTrace}";
    }

    private static string WarningCode(Exception error) =>
        error is LapseException { Code: ExitCode.Busy } ? WorkerState.Busy : WorkerState.Fault;
}
