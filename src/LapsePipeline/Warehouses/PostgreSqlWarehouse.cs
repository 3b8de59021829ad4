using Dapper;
using LapsePipeline.Settings;
using Npgsql;

namespace LapsePipeline.Warehouses;

internal sealed class PostgreSqlWarehouse(SourceSettings settings) : Warehouse(settings)
{
    public override string Table => TableWithin(Settings.Schema);

    public override async Task<List<WarehouseColumn>> Columns(CancellationToken cancellation)
    {
        var query = new CommandDefinition(
            Resources.Query("warehouses/postgresql_columns"),
            new { table = Table },
            cancellationToken: cancellation
        );

        var rows = new List<CatalogRow>();
        await ReadOnly(ReadCatalog, cancellation);
        return rows.ConvertAll(Column);

        async Task ReadCatalog(NpgsqlConnection connection) =>
            rows.AddRange(await connection.QueryAsync<CatalogRow>(query));
    }

    // With row_security off, a query that a policy would filter is refused, through views too.
    public override async Task<bool> MayHideRows(CancellationToken cancellation)
    {
        var isFiltered = false;
        await ReadOnly(Probe, cancellation);
        return isFiltered;

        async Task Probe(NpgsqlConnection connection)
        {
            await using var probe = new NpgsqlCommand(
                $"SET LOCAL row_security = off; SELECT FROM {Table} LIMIT 0",
                connection
            );
            try
            {
                await probe.ExecuteNonQueryAsync(cancellation);
            }
            catch (PostgresException error)
                when (error.SqlState == PostgresErrorCodes.InsufficientPrivilege)
            {
                isFiltered = true;
            }
        }
    }

    public override Task Query(string sql, Action<string?[]> onRow, CancellationToken cancellation)
    {
        return ReadOnly(ReadRows, cancellation);

        async Task ReadRows(NpgsqlConnection connection)
        {
            // Values of unknown type come as text.
            await using var command = new NpgsqlCommand(sql, connection);
            command.AllResultTypesAreUnknown = true;

            await using var reader = await command.ExecuteReaderAsync(cancellation);
            var row = new string?[reader.FieldCount];
            while (await reader.ReadAsync(cancellation))
            {
                for (var i = 0; i < row.Length; i++)
                    row[i] = reader.IsDBNull(i) ? null : reader.GetString(i);

                onRow(row);
            }
        }
    }

    // A grouping is hashed and spills to disk, where count(DISTINCT) would sort.
    public override async Task<long> CountRepeats(
        IReadOnlyList<string> key,
        string condition,
        long rows,
        CancellationToken cancellation
    )
    {
        var repeated =
            $"SELECT count(*) - 1 AS repeats FROM {Table} WHERE {condition} "
            + $"GROUP BY {string.Join(", ", key)} HAVING count(*) > 1";
        var sql = $"SELECT coalesce(sum(repeats), 0) FROM ({repeated}) AS repeated";

        string? reply = null;
        await Query(sql, row => reply = row[0], cancellation);
        return AsCount(reply);
    }

    public override string Grouping(
        string source,
        IReadOnlyList<NamedValue> named,
        IEnumerable<string> aggregates,
        IReadOnlyList<string> keys
    )
    {
        var definitions = string.Join(", ", named.Select(value => $"{value.Sql} AS {value.Name}"));
        List<string> outputs = [.. aggregates, .. keys];
        var positions = Enumerable.Range(outputs.Count - keys.Count + 1, keys.Count);

        // OFFSET 0 keeps the planner from copying each date expression into every place that
        // uses it.
        return $"SELECT {string.Join(", ", outputs)} "
            + $"FROM {source} AS source, LATERAL (SELECT {definitions} OFFSET 0) AS named "
            + $"GROUP BY {string.Join(", ", positions)}";
    }

    public override string FirstBy(string value, string order) => $"({ListBy(value, order)})[1]";

    public override string ListBy(string value, string order) =>
        $"array_agg({value} ORDER BY {order})";

    public override string Joined(string list, char separator) =>
        $"array_to_string({list}, {Literal($"{separator}")})";

    public override string WithPrevious(
        string numbers,
        string beforeFirst,
        Func<string, string, string> textOf
    )
    {
        var text = textOf($"{numbers}[place]", $"coalesce({numbers}[place - 1], {beforeFirst})");
        return $"ARRAY(SELECT {text} FROM generate_subscripts({numbers}, "
            + "1) AS place ORDER BY place)";
    }

    public override string IntegerText(string integer) => $"({integer})::text";

    public override string Identifier(string name) => PostgreSqlServer.Identifier(name);

    // An E'' literal reads backslashes the same way whatever the server's settings.
    public override string Literal(string text)
    {
        var escaped = text.Replace(@"\", @"\\", StringComparison.Ordinal);
        escaped = escaped.Replace("'", "''", StringComparison.Ordinal);
        return $"E'{escaped}'";
    }

    public override string Text(WarehouseColumn column)
    {
        var text = $"{Value(column)}::text";
        if (column.Type == "boolean")
            text = $"upper({text})";

        return $"coalesce({text}, '')";
    }

    public override string DateDigits(WarehouseColumn column, string? zone)
    {
        var date = Identifier(column.Name);
        if (zone is not null)
            date = $"({date} AT TIME ZONE {Literal(zone)})";

        var year = $"date_part('year', {date})";
        var month = $"date_part('month', {date})";
        var day = $"date_part('day', {date})";
        var digits = $"({year} * 10000 + {month} * 100 + {day})::bigint";

        // "infinity" is this engine's own way to say "no exit".
        return Choose($"isfinite({date})", digits, "0");
    }

    public override string Real(WarehouseColumn column) =>
        $"nullif({Value(column)}::float8, 'NaN')";

    public override string Matches(string text, string pattern) => $"{text} ~ {Literal(pattern)}";

    public override string ParseNumber(string text) => $"({text})::float8";

    public override string ParseInteger(string text) => $"({text})::bigint";

    public override string Divide(string whole, int divisor) => $"(({whole}) / {divisor})";

    public override string Trim(string text) => $"btrim({text})";

    public override string IsAllSpaces(string text) => $"{Trim(text)} = ''";

    public override string WithoutHyphens(string text) => $"replace({text}, '-', '')";

    public override string Choose(IEnumerable<SqlCase> cases, string otherwise)
    {
        var branches = cases.Select(branch => $"WHEN {branch.When} THEN {branch.Then}");
        return $"CASE {string.Join(' ', branches)} ELSE {otherwise} END";
    }

    // Each query has had a connection of its own.
    public override void Dispose() { }

    // If the work fails, closing the connection ends its transaction.
    private async Task ReadOnly(Func<NpgsqlConnection, Task> work, CancellationToken cancellation)
    {
        try
        {
            var server = new PostgreSqlServer(
                Settings.Host,
                Settings.Port,
                Settings.Database,
                Settings.UseTls
            );
            await using var connection = server.Connection(Login.ToSource);
            await connection.OpenAsync(cancellation);

            Task Execute(string sql) =>
                connection.ExecuteAsync(
                    new CommandDefinition(sql, cancellationToken: cancellation)
                );

            await Execute(Resources.Query("warehouses/postgresql_begin"));
            await work(connection);
            await Execute("COMMIT");
        }
        catch (Exception error) when (PostgreSqlServer.CauseOf(error) is { } cause)
        {
            throw Failure(cause);
        }
    }

    // Money converts to nothing but numeric, and its text has a currency sign.
    private string Value(WarehouseColumn column) =>
        column.Type == "money" ? $"{Identifier(column.Name)}::numeric" : Identifier(column.Name);

    private static WarehouseColumn Column(CatalogRow row) =>
        new(row.Name, KindOf(row.Type), row.Type, row.Zone);

    private static ColumnKind KindOf(string type) =>
        type switch
        {
            "date" => ColumnKind.Date,
            "timestamp without time zone" or "timestamp with time zone" => ColumnKind.Date,
            "smallint" or "integer" or "bigint" => ColumnKind.Integer,
            "double precision" or "numeric" or "money" => ColumnKind.Real,
            "real" or "boolean" => ColumnKind.Other,
            _ => ColumnKind.Text,
        };

    private sealed record CatalogRow(string Name, string Type, string? Zone);
}
