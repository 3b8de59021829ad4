using LapsePipeline.Operations;
using LapsePipeline.Publishing;
using LapsePipeline.Running;
using LapsePipeline.Settings;
using LapsePipeline.Store;
using Serilog;

namespace LapsePipeline.Worker.Service;

/// <summary>What the worker's jobs share: the settings, the log and the saved state.</summary>
internal sealed class ServiceContext
{
    /// <summary>The name under which the worker holds a lock.</summary>
    public const string LockPurpose = "lapse serve";

    private readonly Func<LapseSettings> _readSettings;

    private ServiceContext(Func<LapseSettings> readSettings, WorkerState state)
    {
        _readSettings = readSettings;
        State = state;
    }

    public required LapseSettings SettingsAtStart { get; init; }

    public required DataDirectory Data { get; init; }

    public required TimeProvider Clock { get; init; }

    public required ILogger Log { get; init; }

    public WorkerState State { get; private set; }

    public Outbox Outbox => field ??= new(SettingsAtStart, Clock, Notify);

    /// <summary>If not, the policies are in a warehouse, and there is nothing to load.</summary>
    public bool HasLocalStore => SettingsAtStart.Source.Kind == SourceKind.Local;

    public static ServiceContext Read(
        Func<LapseSettings> readSettings,
        TimeProvider clock,
        ILogger log
    )
    {
        var settings = readSettings();
        var data = new DataDirectory(settings);
        return new ServiceContext(readSettings, WorkerState.Read(data))
        {
            SettingsAtStart = settings,
            Data = data,
            Clock = clock,
            Log = log,
        };
    }

    /// <summary>
    /// A pipeline on the settings as they are now, except that the Worker section and the data
    /// directory stay as they were at the start.
    /// </summary>
    public Pipeline NewPipeline()
    {
        var settings = _readSettings() with
        {
            DataDirectory = SettingsAtStart.DataDirectory,
            Worker = SettingsAtStart.Worker,
        };
        return new Pipeline(settings, Clock, Notify);
    }

    /// <summary>Queues it for the webhook, if there is one.</summary>
    public void Tell(Notice notice) => Outbox.Add(notice);

    /// <summary>Becomes the one writer, even while the settings file is being edited.</summary>
    public IDisposable LockAsAtStart(CancellationToken stopping) =>
        new Pipeline(SettingsAtStart, Clock, Notify).Lock(LockPurpose, stopping);

    /// <summary>The worker goes by the new state even if writing it fails.</summary>
    public void Save(WorkerState state)
    {
        State = state;
        state.Save(Data);
    }

    /// <summary>For noting a fault, which may well be that the disk cannot be written.</summary>
    public void SaveIfPossible(WorkerState state)
    {
        try
        {
            Save(state);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Log.Warning("The worker's state could not be saved: {Reason}", error.Message);
        }
    }

    private void Notify(string message) => Log.Warning("{Notice}", message);
}
