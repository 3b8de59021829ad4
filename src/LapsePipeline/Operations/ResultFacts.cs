using LapsePipeline.Deriving.Rows;
using LapsePipeline.Results;
using LapsePipeline.Store;

namespace LapsePipeline.Operations;

/// <summary>What the status learns from results.db.</summary>
internal sealed record ResultFacts : StoredFacts
{
    /// <summary>The run started last, whatever became of it.</summary>
    public Run? Newest { get; init; }

    /// <summary>The run that dashboards show.</summary>
    public Run? Latest { get; init; }

    public IReadOnlyList<Run> Ended { get; init; } = [];

    /// <summary>The run that they would show if it were approved.</summary>
    public Run? Held { get; init; }

    /// <summary>When each of the runs that stand, or are held, began.</summary>
    public IReadOnlyList<DateTimeOffset> Successes { get; init; } = [];

    /// <summary>Those of <see cref="Latest"/>.</summary>
    public IReadOnlyList<WarningRow> Warnings { get; init; } = [];

    public static ResultFacts Read(DataDirectory data, HealthCheck? check) =>
        Read(Database.Results, data.Results, connection =>
        {
            check?.ReadThrough(Database.Results, connection, data.Results);
            return Of(new ResultStore(connection), data);
        });

    private static ResultFacts Of(ResultStore results, DataDirectory data)
    {
        var newest = results.Newest();
        if (newest?.Status == RunStatus.Running && ProcessLock.HeldBy(data.WriterLock) is null)
            newest = FinishedOrInterrupted(results, newest);

        var latest = results.Latest();
        return new ResultFacts
        {
            Newest = newest,
            Latest = latest,
            Successes = results
                .StandingOrHeld()
                .ConvertAll(run => DateTimeOffset.Parse(run.StartedAt)),
            Ended = results.Ended(),
            Held = results.AwaitingApproval(),
            Warnings = latest is null ? [] : results.Rows<WarningRow>(latest.RunId),
        };
    }

    // A run that is open while nobody writes was interrupted, unless it finished between the look
    // at the run and the look at the lock.
    private static Run FinishedOrInterrupted(ResultStore results, Run open)
    {
        var again = results.Newest();
        if (again != open)
            return again ?? open;

        return open with
        {
            Status = RunStatus.Failed,
            Error = RunLedger.Interrupted,
        };
    }
}
