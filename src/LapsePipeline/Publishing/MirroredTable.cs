using System.Globalization;
using Dapper;
using LapsePipeline.Results;
using LapsePipeline.Warehouses;

namespace LapsePipeline.Publishing;

/// <summary>A table of results.db, and its twin in PostgreSQL.</summary>
internal sealed class MirroredTable(ResultStore results, string name)
{
    public const string Runs = "runs";

    private readonly List<(string Name, string Type)> _columns =
    [
        .. results.Connection.Query<(string, string)>(
            Resources.Query("results/export_columns"),
            new { table = name }
        ),
    ];

    /// <summary>Those that withdrawal, approval and erasure change.</summary>
    public bool HoldsNotes => name is Runs or "run_warnings";

    private string ColumnList =>
        string.Join(", ", _columns.Select(column => PostgreSqlServer.Identifier(column.Name)));

    /// <summary>Runs first, since the other views rest on its.</summary>
    public static List<MirroredTable> All(ResultStore results) =>
        [
            new(results, Runs),
            .. ResultTables.All.Select(table => new MirroredTable(results, table.Name)),
        ];

    /// <summary>
    /// Makes the table and its view, or adds the columns of a later format. Nothing is dropped, so
    /// users' grants and views stay.
    /// </summary>
    public async Task Define(MirrorSession mirror, bool isFirstTime)
    {
        // At first, a table of this name can only be someone else's, and must stop the work.
        var unlessThere = isFirstTime ? "" : "IF NOT EXISTS";
        var additions = _columns.Select(column =>
            $"ADD COLUMN IF NOT EXISTS {PostgreSqlServer.Identifier(column.Name)} "
            + $"{TypeFor(column.Type)}"
        );
        await mirror.Execute($"CREATE TABLE {unlessThere} {name} (run_id bigint NOT NULL)");
        await mirror.Execute($"ALTER TABLE {name} {string.Join(", ", additions)}");
        await mirror.Execute($"CREATE INDEX IF NOT EXISTS {name}_by_run ON {name} (run_id)");
        await mirror.Execute(
            name == Runs
                ? Resources.Query("mirror/latest_runs")
                : $"CREATE OR REPLACE VIEW latest_{name} AS SELECT * FROM {name} WHERE run_id "
                    + "= (SELECT run_id FROM latest_runs)"
        );
    }

    public Task Delete(MirrorSession mirror, long[] runIds) =>
        mirror.Execute($"DELETE FROM {name} WHERE run_id = ANY(@runIds)", new { runIds });

    public Task Copy(MirrorSession mirror, IEnumerable<long> runIds) =>
        mirror.Copy($"{name} ({ColumnList})", runIds.SelectMany(Lines));

    /// <summary>A run's rows in the text format of COPY.</summary>
    public IEnumerable<string> Lines(long runId)
    {
        using var reader = results.Connection.ExecuteReader(
            $"SELECT {ColumnList} FROM {name} WHERE run_id = @runId",
            new { runId }
        );
        var values = new object[reader.FieldCount];
        while (reader.Read())
        {
            reader.GetValues(values);
            yield return string.Join('\t', values.Select(TextOf)) + "\n";
        }
    }

    private static string TypeFor(string declared) =>
        declared switch
        {
            "INTEGER" => "bigint",
            "REAL" => "double precision",
            "DATE" => "date",
            "DATETIME" => "timestamptz",
            "BLOB" => "bytea",
            _ => "text",
        };

    private static string TextOf(object value) =>
        value switch
        {
            string text => Escaped(text),
            byte[] bytes => $@"\\x{Convert.ToHexString(bytes)}",
            IFormattable number => number.ToString(format: null, CultureInfo.InvariantCulture),
            _ => @"\N",
        };

    // PostgreSQL's text cannot hold the character zero.
    private static string Escaped(string text) =>
        text.Replace(@"\", @"\\", StringComparison.Ordinal)
            .Replace("\t", @"\t", StringComparison.Ordinal)
            .Replace("\n", @"\n", StringComparison.Ordinal)
            .Replace("\r", @"\r", StringComparison.Ordinal)
            .Replace('\0', '\uFFFD');
}
