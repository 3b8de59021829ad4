using LapsePipeline.Publishing;
using LapsePipeline.Running;
using LapsePipeline.Store.Files;

namespace LapsePipeline.Worker;

/// <summary>
/// A command's turn as the one writer. As it ends, the mirror and the webhook are told what it did.
/// If they cannot be reached the command has still done its work, so that is only a warning.
/// </summary>
internal sealed class WritingTurn(
    Pipeline pipeline,
    IDisposable writerLock,
    Action<string> notify,
    CancellationToken stopping
) : IDisposable
{
    private static readonly TimeSpan[] PausesBeforeTries =
    [
        TimeSpan.Zero,
        TimeSpan.FromSeconds(0.5),
        TimeSpan.FromSeconds(1),
    ];

    public void Dispose()
    {
        using (writerLock)
            Publish();

        // A worker that is running empties the outbox itself.
        if (
            pipeline.Outbox.Waiting().Count > 0
            && ProcessLock.HeldBy(pipeline.Data.WorkerLock) is null
        )
            Deliver();
    }

    private void Publish()
    {
        void CatchUp()
        {
            if (Mirror.Of(pipeline.Settings) is { } mirror && mirror.IsBehind())
                mirror.Publish(replaces: false, stopping);
        }

        if (FaultOf(CatchUp) is not { } fault)
            return;

        notify($"[publish_behind] {fault.Message} Then 'lapse publish' catches it up.");
        pipeline.Outbox.Add(Notice.JobFailed("Publishing"));
    }

    private void Deliver()
    {
        var webhook = new Webhook(pipeline.Settings.Worker.Webhook ?? "", pipeline.Outbox);
        LapseException? fault = null;
        foreach (var pause in PausesBeforeTries)
        {
            stopping.WaitHandle.WaitOne(pause);
            fault = FaultOf(() => webhook.Deliver(stopping));
            if (fault is null)
                return;
        }

        notify($"[webhook_behind] {fault?.Message}");
    }

    private LapseException? FaultOf(Action work)
    {
        try
        {
            work();
            return null;
        }
        catch (Exception error) when (Faults.Explain(error, pipeline.Data.Root) is { } fault)
        {
            return fault;
        }
    }
}
