using System.Text.Json;
using LapsePipeline.Store;

namespace LapsePipeline.Operations;

/// <summary>What the worker remembers across restarts, in worker.json. Losing it costs one extra check for a run, no more.</summary>
internal sealed record WorkerState
{
    public const string Fault = "worker_fault", Busy = "worker_busy";

    /// <summary>When the schedule was last satisfied, by a run or by finding nothing new.</summary>
    public DateTimeOffset? LastScheduled { get; init; }

    /// <summary>Whether the inbox has brought a load that no run has followed yet.</summary>
    public bool IsRunOwed { get; init; }

    /// <summary>From the last attempt at a run: stale data, or a failure.</summary>
    public IReadOnlyList<Warning> RunWarnings { get; init; } = [];

    /// <summary>Why the inbox could not be loaded, until it can.</summary>
    public IReadOnlyList<Warning> InboxWarnings { get; init; } = [];

    public static WorkerState Read(DataDirectory data)
    {
        try
        {
            return (File.Exists(data.WorkerState) ? JsonSerializer.Deserialize<WorkerState>(File.ReadAllText(data.WorkerState), Json.Output) : null) ?? new WorkerState();
        }
        catch (JsonException)
        {
            return new WorkerState();
        }
    }

    public void Save(DataDirectory data) => WholeFile.WriteText(data.WorkerState, JsonSerializer.Serialize(this, Json.Output));
}
