using System.Text.Json.Serialization;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Results;
using LapsePipeline.Settings;
using LapsePipeline.Store;
using LapsePipeline.Store.Loads;

namespace LapsePipeline.Operations;

/// <summary>The state of a data directory. The JSON has these members in this order.</summary>
internal sealed record StatusReport
{
    public bool IsHealthy => Problems.Count == 0;

    /// <summary>What makes a health check fail.</summary>
    public required IReadOnlyList<string> Problems { get; init; }

    /// <summary>Null if there is no local store, or it cannot be read.</summary>
    public required long? Policies { get; init; }

    public required LoadReport? LastLoad { get; init; }

    /// <summary>The run started last, whatever became of it.</summary>
    public required RunState? LastRun { get; init; }

    /// <summary>The run that dashboards show.</summary>
    public required RunState? LatestRun { get; init; }

    public required string NextRun { get; init; }

    public required bool IsWorkerRunning { get; init; }

    /// <summary>Who holds the writer's lock.</summary>
    public required string? Writer { get; init; }

    public required IReadOnlyList<WarningRow> Warnings { get; init; }

    [JsonIgnore]
    public bool ArePoliciesUnknown { get; init; }

    [JsonIgnore]
    public bool AreResultsUnknown { get; init; }

    /// <summary>Takes no lock, and without a check writes nothing.</summary>
    /// <param name="check">
    /// With one, a database that cannot be read is among the problems. Without, its fault is
    /// thrown, unless the file is merely closed to this user.
    /// </param>
    public static StatusReport Read(
        LapseSettings settings,
        TimeProvider clock,
        HealthCheck? check = null
    )
    {
        var data = DataDirectory.ForReading(settings);

        // In this order, so that no run can be on a load that came after the look at the policies.
        var results = ResultFacts.Read(data, check);
        var policies = PolicyFacts.Read(data, check);
        if (check is null)
        {
            RequireSound(policies);
            RequireSound(results);
        }

        var writeProblems = check is null ? [] : HealthCheck.WriteProblems(settings, data);
        return new StatusReader(settings, data, policies, results, clock).Read(writeProblems);
    }

    /// <summary>With each warning that has one of these codes among its problems too.</summary>
    public StatusReport FailingOn(string[] codes)
    {
        var failing = Warnings
            .Where(warning => codes.Contains(warning.Code))
            .DistinctBy(warning => warning.Code);
        return this with
        {
            Problems =
            [
                .. Problems,
                .. failing.Select(warning => $"[{warning.Code}] {warning.Message}"),
            ],
        };
    }

    private static void RequireSound(StoredFacts facts)
    {
        if (facts is { Fault: { } fault, IsClosed: false })
            throw fault;
    }
}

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
