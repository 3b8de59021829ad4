using Dapper;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Store;
using LapsePipeline.Store.Files;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Results;

/// <summary>Reads results.db.</summary>
internal sealed class ResultStore(SqliteConnection connection) : IDisposable
{
    public SqliteConnection Connection { get; } = connection;

    public static ResultStore Create(DataDirectory data) =>
        new(Database.Results.Create(data.Results));

    public static ResultStore? OpenExisting(DataDirectory data)
    {
        var connection = Database.Results.OpenExisting(data.Results);
        return connection is null ? null : new ResultStore(connection);
    }

    public static ResultStore Require(DataDirectory data) =>
        OpenExisting(data)
        ?? throw LapseException.Usage(
            $"There are no results in {data.ResultsRoot} yet. Run 'lapse run FILE' first, "
                + "or check --data and --config."
        );

    /// <summary>The run that the latest_ views show.</summary>
    public Run? Latest() => Runs("results/latest_run").FirstOrDefault();

    /// <summary>The run started last, whatever became of it.</summary>
    public Run? Newest() => Runs("results/newest_run").FirstOrDefault();

    /// <summary>The runs that succeeded and are not withdrawn, the latest first.</summary>
    public List<Run> StandingOrHeld() => Runs("results/standing_runs");

    /// <summary>Those that are not held either.</summary>
    public List<Run> Standing() => StandingOrHeld().FindAll(run => !run.IsHeld);

    /// <summary>The held run that dashboards would show if it were approved, if there is one.</summary>
    public Run? AwaitingApproval() => StandingOrHeld() is [{ IsHeld: true } held, ..] ? held : null;

    /// <summary>Those that succeeded or failed, the oldest first.</summary>
    public List<Run> Ended() => Runs("results/ended_runs");

    /// <summary>Whatever became of them.</summary>
    public List<Run> NewestRuns(int count) => Runs("results/newest_runs", new { count });

    /// <summary>A run that succeeded: the one named, or the latest.</summary>
    public Run Succeeded(long? runId)
    {
        if (runId is null)
        {
            return Latest()
                ?? throw LapseException.Usage(
                    AwaitingApproval()?.HoldWarning()?.Message
                        ?? "No run has succeeded yet. Run 'lapse run FILE' first; "
                            + "'lapse status' shows the last attempt."
                );
        }

        if (Runs("results/run", new { runId }) is not [var run])
        {
            var newest = Newest()?.RunId.ToString() ?? "none";
            throw LapseException.Usage($"There is no run {runId}. The newest is {newest}.");
        }

        if (run.Status != RunStatus.Succeeded)
        {
            var problem = $"Run {runId} has no results: its status is {Json.Name(run.Status)}.";
            throw LapseException.Usage($"{problem} {run.Error}".TrimEnd());
        }

        return run;
    }

    /// <summary>
    /// A run's rows in the order written, narrowed to a segment, a model or a risk group.
    /// </summary>
    public List<T> Rows<T>(
        long runId,
        string? segment = null,
        ModelKey? key = null,
        string? riskGroup = null
    )
        where T : IResultRow =>
        [
            .. Rows(ResultTables.Of(typeof(T)), runId, key?.Segment ?? segment, key, riskGroup)
                .Cast<T>(),
        ];

    public IEnumerable<T> RowsAtMonth<T>(long runId, ModelKey key, int month)
        where T : IResultRow =>
        Rows(ResultTables.Of(typeof(T)), runId, key.Segment, key, month: month).Cast<T>();

    public IEnumerable<object> Rows(
        ResultTable table,
        long runId,
        string? segment = null,
        ModelKey? key = null,
        string? riskGroup = null,
        int? month = null
    )
    {
        var wanted = new Dictionary<string, object>();
        void Narrow(string column, object? value)
        {
            if (value is not null)
                wanted[column] = value;
        }

        Narrow("segment", segment);
        Narrow("model", key?.Model);
        Narrow("distribution", key?.Distribution);
        Narrow("risk_group", riskGroup);
        Narrow("month", month);

        return RunRows.Read(Connection, table, runId, wanted).Select(table.Map.Read);
    }

    public void Dispose() => Connection.Dispose();

    private List<Run> Runs(string query, object? parameters = null) =>
        [.. Connection.Query<Run>(Resources.Query(query), parameters)];
}
