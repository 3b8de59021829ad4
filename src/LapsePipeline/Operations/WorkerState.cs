using System.Text.Json;
using LapsePipeline.Store;

namespace LapsePipeline.Operations;

/// <summary>
/// What the worker remembers across restarts, in worker.json. Losing it costs one extra check for a
/// run, and the files in done/ start their time afresh.
/// </summary>
internal sealed record WorkerState
{
    /// <summary>The warning code of a job that failed.</summary>
    public const string Fault = "worker_fault";

    /// <summary>The warning code of a job that only found a lock taken.</summary>
    public const string Busy = "worker_busy";

    /// <summary>The warning code of a run that was due before anything had been loaded.</summary>
    public const string Idle = "no_policies";

    /// <summary>When the schedule was last satisfied, by a run or by finding nothing new.</summary>
    public DateTimeOffset? LastScheduled { get; init; }

    /// <summary>Whether the inbox has brought a load that no run has followed yet.</summary>
    public bool IsRunOwed { get; init; }

    /// <summary>From the last attempt at a run: stale data, or a failure.</summary>
    public IReadOnlyList<Warning> RunWarnings { get; init; } = [];

    /// <summary>Why the inbox could not be loaded, until it can.</summary>
    public IReadOnlyList<Warning> InboxWarnings { get; init; } = [];

    /// <summary>Why done/ could not be cleared of old files, until it can.</summary>
    public IReadOnlyList<Warning> SweepWarnings { get; init; } = [];

    /// <summary>Why the mirror could not be brought up to date, until it can.</summary>
    public IReadOnlyList<Warning> PublishWarnings { get; init; } = [];

    /// <summary>Empty unless Worker.KeepDoneDays is set.</summary>
    public IReadOnlyList<DoneFile> DoneFiles { get; init; } = [];

    /// <summary>Those of the last day.</summary>
    public IReadOnlyList<LoadedFile> LoadedFiles { get; init; } = [];

    /// <summary>That a file grew after its load. It stays until a file is loaded.</summary>
    public Warning? GrowthWarning { get; init; }

    /// <summary>When each file in the inbox was first seen. Its own date may be much older.</summary>
    public IReadOnlyDictionary<string, DateTimeOffset> FirstSeen { get; init; } =
        new Dictionary<string, DateTimeOffset>();

    public static WorkerState Read(DataDirectory data)
    {
        if (!File.Exists(data.WorkerState))
            return new WorkerState();

        var json = File.ReadAllText(data.WorkerState);
        try
        {
            return JsonSerializer.Deserialize<WorkerState>(json, Json.Output) ?? new WorkerState();
        }
        catch (JsonException)
        {
            return new WorkerState();
        }
    }

    public void Save(DataDirectory data) =>
        WholeFile.WriteText(data.WorkerState, JsonSerializer.Serialize(this, Json.Output));
}

/// <summary>A file in the inbox's done/.</summary>
/// <param name="Written">Tells it from a later file of the same name.</param>
/// <param name="Since">
/// When the worker first saw it there. A file's own dates say when it was made, which may be long
/// before it was loaded.
/// </param>
internal sealed record DoneFile(string Name, DateTime Written, DateTimeOffset Since);

/// <summary>
/// A file that was loaded lately, and is watched in case its upload had only stalled.
/// </summary>
/// <param name="Name">In the inbox.</param>
/// <param name="DoneName">In done/, where its writer would go on.</param>
/// <param name="Length">When it was loaded.</param>
internal sealed record LoadedFile(
    string Name,
    string DoneName,
    long Length,
    long LoadId,
    DateTimeOffset LoadedAt
);
