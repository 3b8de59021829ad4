using LapsePipeline.Operations;
using LapsePipeline.Store.Files;
using LapsePipeline.Worker.Service;
using Serilog.Core;

namespace LapsePipeline.Tests.Operations;

/// <summary>The worker's routine in this process, holding its lock as 'lapse serve' does.</summary>
internal sealed class WorkerOnFakeClock(Workspace workspace) : IDisposable
{
    private readonly Routine _routine = Routine.Create(
        workspace.Settings,
        workspace.Clock,
        Logger.None
    );

    private readonly ProcessLock _held = ProcessLock.Acquire(
        workspace.Pipeline.Data.WorkerLock,
        "lapse serve",
        TimeSpan.Zero,
        onWait: null,
        default
    );

    public IReadOnlyList<string> Problems =>
        StatusReport.Read(workspace.Settings(), workspace.Clock, new HealthCheck(default)).Problems;

    public void StepAfter(TimeSpan wait)
    {
        workspace.Clock.Advance(wait);
        _routine.Step(default);
    }

    /// <summary>Two looks at the inbox, far enough apart for a file to settle.</summary>
    public void TakeInbox()
    {
        StepAfter(TimeSpan.FromSeconds(30));
        StepAfter(TimeSpan.FromSeconds(30));
    }

    public void Dispose() => _held.Dispose();
}
