using LapsePipeline.Intake;
using LapsePipeline.Publishing;
using LapsePipeline.Store.Files;

namespace LapsePipeline.Worker.Service;

/// <summary>Keeps the mirror equal to results.db, whoever changed that.</summary>
internal sealed class PublishJob(ServiceContext context)
{
    private readonly Mirror? _mirror = Mirror.Of(context.SettingsAtStart);

    // Null until the first look, which asks the server itself: it may have been restored.
    private FileState? _resultsAsLastSeen;

    public BackOff BackOff { get; } = new(context.Clock, longestWaitSeconds: 300);

    public bool IsDue =>
        _mirror is not null
        && File.Exists(context.Data.Results)
        && FileState.Of(context.Data.Results) != _resultsAsLastSeen
        && ProcessLock.HeldBy(context.Data.WriterLock) is null;

    public void Publish(CancellationToken stopping)
    {
        using var held = context.LockAsAtStart(stopping);
        if (_mirror is not null && (_resultsAsLastSeen is null || _mirror.IsBehind()))
            context.Log.Published(_mirror.Publish(replaces: false, stopping));

        _resultsAsLastSeen = FileState.Of(context.Data.Results);
        BackOff.Reset();
        if (context.State.PublishWarnings.Count > 0)
            context.Save(context.State with { PublishWarnings = [] });
    }

    public void NoteFault(Warning fault) =>
        context.SaveIfPossible(context.State with { PublishWarnings = [fault] });
}
