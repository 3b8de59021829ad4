using System.Data;
using System.Text.Json;
using LapsePipeline.Tests.Warehouses;
using Npgsql;

namespace LapsePipeline.Tests.Platform;

/// <summary>A schema of its own on the PostgreSQL that .ci/servers starts.</summary>
internal sealed class TestMirror : IDisposable
{
    private readonly NpgsqlConnection _connection = TestWarehouse.Connect();

    // A name that must be quoted wherever it is used.
    private readonly string _schema = $"M \"{Guid.NewGuid():N}";

    public TestMirror() => _connection.Execute($"SET search_path = {Quoted}; SET timezone = 'UTC'");

    public string Quoted => $"\"{_schema.Replace("\"", "\"\"")}\"";

    /// <param name="port">By default the server's.</param>
    public string Section(int? port = null) =>
        $$"""
            "Publish": { "Kind": "PostgreSql", "Host": "127.0.0.1", "Port": {{port
                ?? _connection.Port}}, "Database": "postgres", "Schema": {{JsonSerializer.Serialize(
                _schema
            )}} }
            """;

    public List<T> Query<T>(string sql) => [.. _connection.Query<T>(sql)];

    /// <summary>None before the first publishing.</summary>
    public List<long> ShownRun() =>
        _connection.ExecuteScalar<bool>("SELECT to_regclass('latest_runs') IS NULL")
            ? []
            : Query<long>("SELECT run_id FROM latest_runs");

    /// <summary>Every table and every latest_ view has the same rows in both, to the last bit.</summary>
    public void AssertEquals(Workspace workspace)
    {
        using var results = workspace.Open();
        var views = results
            .Query<string>("SELECT name FROM sqlite_schema WHERE name LIKE 'latest!_%' ESCAPE '!'")
            .ToList();
        Assert.Contains("latest_lifetimes", views);
        foreach (var name in views.Concat(views.Select(view => view["latest_".Length..])))
            Assert.Equal(RowsOf(results, name), RowsOf(_connection, name));
    }

    public void Dispose()
    {
        _connection.Execute($"DROP SCHEMA IF EXISTS {Quoted} CASCADE");
        _connection.Dispose();
    }

    private static List<string> RowsOf(IDbConnection database, string table)
    {
        using var reader = database.ExecuteReader($"SELECT * FROM {table}");
        var columns = Enumerable.Range(0, reader.FieldCount).ToList();
        List<string> rows = [$"{table}: {string.Join('|', columns.Select(reader.GetName))}"];
        while (reader.Read())
            rows.Add(string.Join('|', columns.Select(column => TextOf(reader[column]))));
        return [.. rows.Order(StringComparer.Ordinal)];
    }

    private static string TextOf(object value) =>
        value switch
        {
            DBNull => "NULL",
            byte[] bytes => Convert.ToHexString(bytes),
            DateOnly day => $"{day:O}",
            DateTime { Kind: DateTimeKind.Utc } time => $"{time:s}Z",
            DateTime day => $"{day:yyyy-MM-dd}",
            _ => $"{value}",
        };
}
