using System.Text.Json;
using Dapper;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Store.Loads;

/// <summary>The loads and rejects tables.</summary>
internal sealed class LoadLog(SqliteConnection connection)
{
    /// <summary>The load that the book now reflects.</summary>
    public LoadEntry? LatestStanding()
    {
        var query = Resources.Query("policies/latest_standing_load");
        return connection.QueryFirstOrDefault<LoadEntry>(query);
    }

    /// <summary>By default the latest, whatever became of it.</summary>
    public LoadEntry? Find(long? loadId = null)
    {
        var query = Resources.Query("policies/find_load");
        return connection.QueryFirstOrDefault<LoadEntry>(query, new { loadId });
    }

    /// <summary>The loads that made the book as it stood after one, the newest first.</summary>
    public IEnumerable<LoadReport> StandingUpTo(long loadId)
    {
        var query = Resources.Query("policies/standing_loads");
        return connection.Query<LoadEntry>(query, new { loadId }).Select(load => load.Report());
    }

    /// <summary>The versions that those loads wrote, the newest first.</summary>
    public List<long> VersionsUpTo(long loadId)
    {
        var loads = connection.Query<LoadEntry>(
            Resources.Query("policies/standing_loads"),
            new { loadId }
        );
        return [.. loads.Select(load => load.Version).OfType<long>().Distinct()];
    }

    /// <summary>Whatever became of them.</summary>
    public List<LoadReport> Newest(int count) =>
        [
            .. connection
                .Query<LoadEntry>(Resources.Query("policies/newest_loads"), new { count })
                .Select(load => load.Report()),
        ];

    /// <summary>The tokens of the books that only reverted loads produced.</summary>
    public List<string> RevertedTokens()
    {
        var query = Resources.Query("policies/reverted_tokens");
        return [.. connection.Query<string>(query)];
    }

    public List<Reject> Rejects(long loadId)
    {
        var query = Resources.Query("policies/rejects_of_load");
        return [.. connection.Query<Reject>(query, new { loadId })];
    }

    /// <returns>The load's id.</returns>
    public long Add(LoadReport report, string sha256, long? version, IEnumerable<Reject> rejects)
    {
        var load = new
        {
            report.File,
            Sha256 = sha256,
            Status = Json.Name(report.Status),
            report.LoadedAt,
            Version = version,
            ReportJson = JsonSerializer.Serialize(report, LoadReportJson.Stored.LoadReport),
        };
        var loadId = connection.ExecuteScalar<long>(Resources.Query("policies/insert_load"), load);

        AddRejects(loadId, rejects);
        return loadId;
    }

    public void MarkReverted(long loadId) =>
        connection.Execute(Resources.Query("policies/mark_load_reverted"), new { loadId });

    private void AddRejects(long loadId, IEnumerable<Reject> rejects)
    {
        var rows = rejects.Select(reject => new
        {
            LoadId = loadId,
            reject.Line,
            reject.PolicyId,
            reject.Reason,
            reject.Message,
        });
        connection.Execute(Resources.Query("policies/insert_reject"), rows);
    }
}

/// <summary>A row of the loads table.</summary>
internal sealed record LoadEntry
{
    public long LoadId { get; init; }

    public string Sha256 { get; init; } = "";

    public LoadStatus Status { get; init; }

    /// <summary>The version of the book that the load wrote. Null if it was refused.</summary>
    public long? Version { get; init; }

    public string ReportJson { get; init; } = "{}";

    public LoadReport Report()
    {
        var stored = JsonSerializer.Deserialize(ReportJson, LoadReportJson.Stored.LoadReport);
        var report = stored ?? new LoadReport();

        // The report was stored before the load had an id, and a revert may have followed.
        return report with
        {
            LoadId = LoadId,
            Status = Status,
        };
    }
}

/// <summary>
/// A row that a load set aside. The constructor's parameters are the columns of the CSV file that
/// 'lapse rejects' writes, in order.
/// </summary>
internal sealed record Reject(long Line, string? PolicyId, string Reason, string Message);
