using Dapper;
using LapsePipeline.Results.Packed;
using LapsePipeline.Settings;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Results;

/// <summary>Every write to results.db. The caller holds the writer's lock.</summary>
/// <param name="notify">Told once when a reader makes a write wait.</param>
internal sealed class RunLedger(
    ResultStore store,
    WorkerSettings settings,
    TimeProvider clock,
    Action<string> notify
)
{
    public const string Interrupted = "Interrupted: the process ended before the run did.";

    private const long MostBytesToPublishInMemory = 300 << 20;

    private readonly SqliteConnection _connection = store.Connection;
    private readonly ExclusiveWriter _writer = new(
        store.Connection,
        settings.ReaderWaitSeconds,
        notify
    );

    private string Now => Json.Timestamp(clock.GetUtcNow());

    /// <summary>With the lock held, a run that is marked as running has lost its process.</summary>
    public void FailInterrupted(CancellationToken cancellation)
    {
        foreach (var runId in RunIds("results/open_runs"))
            Fail(runId, Interrupted, cancellation);
    }

    public Run Start(Run run, CancellationToken cancellation)
    {
        if (store.Newest()?.Status == RunStatus.Failed)
            new LooseRows(_connection, _writer, cancellation).Delete();

        var started = run with
        {
            Status = RunStatus.Running,
            StartedAt = Now,
            Version = Resources.Version,
        };
        long runId = 0;
        _writer.Write(() => runId = RunIds("results/start_run", started).Single(), cancellation);
        return started with { RunId = runId };
    }

    /// <param name="scratchPath">A file that only the holder of the writer's lock uses.</param>
    public StagedRun Stage(string scratchPath, CancellationToken cancellation) =>
        new(store, scratchPath, _writer, cancellation);

    /// <summary>
    /// Stores the rows, marks the run as succeeded or held, and withdraws runs on reverted data, all in one
    /// transaction. Then it prunes.
    /// </summary>
    public Run Finish(
        Run run,
        StagedRun rows,
        IEnumerable<string> revertedTokens,
        bool withdrawsLater,
        CancellationToken cancellation
    )
    {
        var heldFor = rows.WarningCodes().Intersect(settings.HoldOn ?? []).ToList();
        var finished =
            heldFor.Count == 0
                ? run
                : run with
                {
                    IsHeld = true,
                    HeldFor = string.Join(' ', heldFor),
                };

        // It is rolled back and run again if a reader is in the way of its first commit.
        void Publish()
        {
            rows.Publish(run.RunId, cancellation);
            finished = finished with { Status = RunStatus.Succeeded, FinishedAt = Now };
            Execute("results/finish_run", finished);
            WithdrawRunsOn(revertedTokens);
            if (withdrawsLater)
                Execute("results/withdraw_later_runs", new { run.CutOff });
        }

        if (rows.Bytes <= MostBytesInMemory())
            _writer.WriteBesideReaders(Publish, cancellation);
        else
            _writer.Write(Publish, cancellation);

        Prune(cancellation);
        return finished;
    }

    public void Fail(long runId, string error, CancellationToken cancellation) =>
        _writer.Write(
            () =>
                Execute(
                    "results/fail_run",
                    new
                    {
                        runId,
                        error,
                        Now,
                    }
                ),
            cancellation
        );

    public void Withdraw(IEnumerable<string> revertedTokens, CancellationToken cancellation) =>
        _writer.Write(() => WithdrawRunsOn(revertedTokens), cancellation);

    public void Approve(long runId, string approver, CancellationToken cancellation) =>
        _writer.Write(
            () =>
                Execute(
                    "results/approve_run",
                    new
                    {
                        runId,
                        approver,
                        Now,
                    }
                ),
            cancellation
        );

    /// <summary>For a run that turned out to repeat an earlier one.</summary>
    public void Discard(long runId, CancellationToken cancellation) =>
        _writer.Write(() => Execute("results/delete_run", new { runId }), cancellation);

    // With its indexes a run takes about half as much again as it did when staged.
    private static long MostBytesInMemory() =>
        Math.Min(MostBytesToPublishInMemory, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 5);

    // The run stands whatever happens here, and the next one prunes what this one could not.
    private void Prune(CancellationToken cancellation)
    {
        if (settings is { KeepRuns: null, KeepMonths: null })
            return;

        var kept = new { runs = settings.KeepRuns ?? 1, months = settings.KeepMonths ?? 0 };
        try
        {
            var pruned = RunIds("results/runs_to_prune", kept);
            foreach (var runId in pruned)
                _writer.WriteBesideReaders(() => Delete(runId), cancellation);
            if (pruned.Count > 0)
                new LooseRows(_connection, _writer, cancellation).Delete();
        }
        catch (Exception error) when (Faults.Explain(error, _connection.DataSource) is { } fault)
        {
            notify($"Earlier runs were not pruned: {fault.Message}");
        }
    }

    private void WithdrawRunsOn(IEnumerable<string> tokens) =>
        Execute("results/withdraw_runs_on_data", tokens.Select(token => new { token }));

    private void Delete(long runId)
    {
        foreach (var table in ResultTables.All)
        {
            var rows = table.IsPacked
                ? $"parts WHERE result_table = '{table.Name}' AND"
                : $"main.{table.Name} WHERE";
            _connection.Execute($"DELETE FROM {rows} run_id = {runId}");
        }

        Execute("results/delete_run", new { runId });
    }

    private void Execute(string query, object parameters) =>
        _connection.Execute(Resources.Query(query), parameters);

    private List<long> RunIds(string query, object? parameters = null) =>
        [.. _connection.Query<long>(Resources.Query(query), parameters)];
}
