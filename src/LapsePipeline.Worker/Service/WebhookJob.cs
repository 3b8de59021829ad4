using LapsePipeline.Publishing;

namespace LapsePipeline.Worker.Service;

/// <summary>Empties the outbox, whoever filled it.</summary>
internal sealed class WebhookJob(ServiceContext context)
{
    public BackOff BackOff { get; } = new(context.Clock, longestWaitSeconds: 300);

    public void Deliver(CancellationToken stopping)
    {
        if (
            context.SettingsAtStart.Worker.Webhook is { } address
            && context.Outbox.Waiting().Count > 0
        )
            new Webhook(address, context.Outbox).Deliver(stopping);
        BackOff.Reset();
    }
}
