using LapsePipeline.Results;

namespace LapsePipeline.Operations;

/// <summary>What the status says of a run. The JSON has these members in this order.</summary>
internal sealed record RunState
{
    public required long RunId { get; init; }

    public required string CutOff { get; init; }

    public required RunStatus Status { get; init; }

    public required string StartedBy { get; init; }

    public required string StartedAt { get; init; }

    public required string? FinishedAt { get; init; }

    public required long? LastLoadId { get; init; }

    public required string? Error { get; init; }

    public required bool IsHeld { get; init; }

    public static RunState Of(Run run) =>
        new()
        {
            RunId = run.RunId,
            CutOff = run.CutOff,
            Status = run.Status,
            StartedBy = run.StartedBy,
            StartedAt = run.StartedAt,
            FinishedAt = run.FinishedAt,
            LastLoadId = run.LastLoadId,
            Error = run.Error,
            IsHeld = run.IsHeld,
        };
}
