using System.Net.Http.Headers;
using System.Text;
using System.Text.RegularExpressions;
using LapsePipeline.Settings;

namespace LapsePipeline.Warehouses;

/// <summary>ClickHouse over HTTP, in SQL that 18.16 accepts and that uses nothing removed since.</summary>
internal sealed partial class ClickHouseWarehouse(SourceSettings settings) : Warehouse(settings)
{
    // Whatever the user's profile says, a lost shard or a limit must fail the query and not shorten its answer.
    private const string Strict = "wait_end_of_query=1&skip_unavailable_shards=0&timeout_overflow_mode=throw&group_by_overflow_mode=throw"
        + "&read_overflow_mode=throw&result_overflow_mode=throw&distributed_group_by_no_merge=0";

    private readonly HttpClient _http = new(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false }) { Timeout = Timeout.InfiniteTimeSpan };

    public override string Table => Settings.Database is { } database ? $"{Identifier(database)}.{Identifier(Settings.Table ?? "")}" : Identifier(Settings.Table ?? "");

    public override async Task<List<WarehouseColumn>> Columns(CancellationToken cancellation)
    {
        var columns = new List<WarehouseColumn>();
        await Send($"DESCRIBE TABLE {Table}", line =>
        {
            if (Fields(line) is [{ } name, { } type, ..]) columns.Add(new WarehouseColumn(name, KindOf(Wrapper().Replace(type, "")), type));
        }, cancellation);
        return columns;
    }

    // The totals come last, after a blank line. They mark the end of the reply, and their count checks the rows before them.
    public override async Task Query(string sql, Action<string?[]> onRow, CancellationToken cancellation)
    {
        var (rows, isAtTotals, total) = (0L, false, -1L);
        await Send($"{sql} WITH TOTALS", line =>
        {
            if (line.Length == 0) isAtTotals = true;
            else if (Fields(line) is not [{ } first, ..] fields || !long.TryParse(first, out var count) || total >= 0) throw Failure($"the reply broke off with: {line}");
            else if (isAtTotals) total = count;
            else
            {
                rows += count;
                onRow(fields);
            }
        }, cancellation);
        if (total != rows) throw Failure("the reply was cut short");
    }

    public override string Identifier(string name) => $"`{Escaped(name, "`")}`";

    public override string Literal(string text) => $"'{Escaped(text, "'")}'";

    public override string Text(WarehouseColumn column) => column.Type.Contains("Bool", StringComparison.Ordinal)
        ? $"ifNull(upper(toString({Identifier(column.Name)})), '')"
        : column.Type.Contains("FixedString", StringComparison.Ordinal) ? $"ifNull(toStringCutToZero({Identifier(column.Name)}), '')" : $"ifNull(toString({Identifier(column.Name)}), '')";

    // A Date column that cannot be null holds day zero, 1970-01-01, where it has no value.
    public override string DateDigits(WarehouseColumn column)
    {
        var digits = $"toInt64(ifNull(toYYYYMMDD({Identifier(column.Name)}), 0))";
        return Choose($"{digits} = 19700101", "toInt64(0)", digits);
    }

    public override string Matches(string text, string pattern) => $"match({text}, {Literal(pattern)})";

    public override string ParseNumber(string text) => $"toFloat64OrZero({text})";

    public override string ParseInteger(string text) => $"toInt64OrZero({text})";

    public override string Divide(string whole, int divisor) => $"intDiv({whole}, {divisor})";

    public override string Trim(string text) => $"extract({text}, '^ *(.*?) *$')";

    public override string WithoutHyphens(string text) => $"replaceAll({text}, '-', '')";

    public override string Real(WarehouseColumn column) => $"toFloat64({Identifier(column.Name)})";

    public override string Choose(IEnumerable<(string Condition, string Result)> cases, string otherwise) =>
        cases.Reverse().Aggregate(otherwise, (rest, pair) => $"if(ifNull({pair.Condition}, 0), {pair.Result}, {rest})");

    // WITH, because a subquery would bring every row of a Distributed table to one server.
    public override string Grouping(IReadOnlyList<(string Name, string Value)> named, IEnumerable<string> aggregates, IReadOnlyList<string> keys) =>
        $"WITH {string.Join(", ", named.Select(pair => $"{pair.Value} AS {pair.Name}"))} "
        + $"SELECT {string.Join(", ", aggregates.Concat(keys.Select((key, i) => $"{key} AS lapse_key_{i}")))} FROM {Table} GROUP BY {string.Join(", ", keys.Select((_, i) => $"lapse_key_{i}"))}";

    public override void Dispose() => _http.Dispose();

    private async Task Send(string sql, Action<string> onLine, CancellationToken cancellation)
    {
        var address = new UriBuilder(Settings.UseTls ? "https" : "http", Settings.Host, Settings.Port ?? (Settings.UseTls ? 8443 : 8123))
        {
            Query = $"{Strict}&max_execution_time={Settings.TimeoutSeconds}&max_query_size=4000000&max_ast_elements=500000&max_expanded_ast_elements=5000000",
        };
        using var request = new HttpRequestMessage(HttpMethod.Post, address.Uri) { Content = new StringContent($"{sql} FORMAT TabSeparated") };
        if ((User ?? Password) is not null) request.Headers.Authorization = new AuthenticationHeaderValue("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"{User ?? "default"}:{Password}")));
        try
        {
            using var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
            using var reader = new StreamReader(await response.Content.ReadAsStreamAsync(cancellation), bufferSize: 1 << 16);
            if (!response.IsSuccessStatusCode) throw Failure($"HTTP {(int)response.StatusCode}. {await reader.ReadLineAsync(cancellation)}");
            while (await reader.ReadLineAsync(cancellation) is { } line) onLine(line);
        }
        catch (Exception error) when (error is HttpRequestException or IOException)
        {
            throw Failure(error.Message);
        }
    }

    private static string?[] Fields(string line) => Array.ConvertAll(line.Split('\t'), field => field == "\\N" ? null : !field.Contains('\\', StringComparison.Ordinal) ? field
        : Escape().Replace(field, match => match.Value[1] switch { 't' => "\t", 'n' => "\n", 'r' => "\r", '0' => "\0", 'b' => "\b", 'f' => "\f", var other => other.ToString() }));

    private static string Escaped(string text, string quote) => text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace(quote, "\\" + quote, StringComparison.Ordinal);

    private static ColumnKind KindOf(string type) => type switch
    {
        ['D', 'a', 't', 'e', ..] => ColumnKind.Date,
        ['I', 'n', 't', ..] or ['U', 'I', 'n', 't', ..] => ColumnKind.Integer,
        ['F', 'l', 'o', 'a', 't', '6', ..] => ColumnKind.Real,
        ['F', 'l', 'o', 'a', 't', ..] or ['D', 'e', 'c', ..] or ['B', 'o', 'o', 'l', ..] => ColumnKind.Other,
        _ => ColumnKind.Text,
    };

    [GeneratedRegex(@"(Nullable|LowCardinality)\(")]
    private static partial Regex Wrapper();

    [GeneratedRegex(@"\\.")]
    private static partial Regex Escape();
}
