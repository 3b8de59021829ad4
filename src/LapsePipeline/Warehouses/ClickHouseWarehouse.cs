using System.Net.Http.Headers;
using System.Text;
using LapsePipeline.Settings;

namespace LapsePipeline.Warehouses;

/// <summary>
/// ClickHouse over HTTP, in SQL that 18.16 accepts and that uses nothing removed since.
/// </summary>
internal sealed class ClickHouseWarehouse(SourceSettings settings) : Warehouse(settings)
{
    private const int DefaultPort = 8123;
    private const int DefaultTlsPort = 8443;
    private const int ReplyBufferBytes = 64 << 10;

    // The ids that one query may hold in the server's memory, at 16 bytes each in a half-full
    // table.
    private const long IdsAtOnce = 30_000_000;

    // Whatever the user's profile says, a lost shard or a limit must fail the query and not shorten
    // its answer.
    private const string NoPartialAnswers =
        "wait_end_of_query=1&skip_unavailable_shards=0&distributed_group_by_no_merge=0";

    private const string RoomForLongQueries =
        "max_query_size=4000000&max_ast_elements=500000&max_expanded_ast_elements=5000000";

    private readonly HttpClient _http = NewClient();

    // Those that every version has, until the server has listed its own.
    private string[] _overflowModes =
    [
        "read_overflow_mode",
        "group_by_overflow_mode",
        "result_overflow_mode",
        "timeout_overflow_mode",
    ];

    public override string Table => TableWithin(Settings.Database);

    public override async Task<List<WarehouseColumn>> Columns(CancellationToken cancellation)
    {
        await LearnOverflowModes(cancellation);

        var columns = new List<WarehouseColumn>();
        await Send($"DESCRIBE TABLE {Table}", AddColumn, cancellation);
        return columns;

        void AddColumn(string line)
        {
            if (TabSeparated.Fields(line) is [{ } name, { } type, ..])
                columns.Add(ClickHouseType.Column(name, type));
        }
    }

    // The totals come last, after a blank line. They mark the end of the reply, and their count
    // checks the rows before them.
    public override async Task Query(
        string sql,
        Action<string?[]> onRow,
        CancellationToken cancellation
    )
    {
        var counted = 0L;
        var isAtTotals = false;
        long? total = null;

        await Send($"{sql} WITH TOTALS", ReadLine, cancellation);
        if (total != counted)
            throw Failure("the reply was cut short");

        void ReadLine(string line)
        {
            if (line.Length == 0)
            {
                isAtTotals = true;
                return;
            }

            // An error that comes after the reply has begun is written into it.
            var fields = TabSeparated.Fields(line);
            if (total is not null || !long.TryParse(fields[0], out var count))
                throw Failure($"the reply broke off with: {line}");

            if (isAtTotals)
            {
                total = count;
                return;
            }

            counted += count;
            onRow(fields);
        }
    }

    public override string Grouping(
        string source,
        IReadOnlyList<NamedValue> named,
        IEnumerable<string> aggregates,
        IReadOnlyList<string> keys
    )
    {
        var definitions = named.Select(value => $"{value.Sql} AS {value.Name}");
        var keyNames = keys.Select((_, i) => $"lapse_key_{i}").ToList();
        var namedKeys = keys.Zip(keyNames, (key, name) => $"{key} AS {name}");

        // WITH, because a subquery would bring every row of a Distributed table to one server.
        return $"WITH {string.Join(", ", definitions)} "
            + $"SELECT {string.Join(", ", aggregates.Concat(namedKeys))} "
            + $"FROM {source} "
            + $"GROUP BY {string.Join(", ", keyNames)}";
    }

    // The shards' sets of keys are merged, so a repeat across shards is found. A large table is
    // taken in slices by the key's hash, so that the server's memory is bounded.
    public override async Task<long> CountRepeats(
        IReadOnlyList<string> key,
        string condition,
        long rows,
        CancellationToken cancellation
    )
    {
        var parts = string.Join(", ", key.Select(part => $"assumeNotNull({part})"));
        var slices = rows / IdsAtOnce + 1;
        var repeats = 0L;
        for (var slice = 0; slice < slices; slice++)
        {
            var inSlice =
                slices == 1 ? "1" : $"sipHash64(toString(({parts}))) % {slices} = {slice}";
            var sql =
                $"SELECT count(*) - uniqExact({parts}) FROM {Table} "
                + $"WHERE {condition} AND {inSlice}";
            repeats += AsCount(await OneValue(sql, cancellation));
        }

        return repeats;
    }

    public override string FirstBy(string value, string order) => $"argMin({value}, {order})";

    public override string ListBy(string value, string order) =>
        "arraySort((lapse_value, lapse_order) -> lapse_order, "
        + $"groupArray({value}), groupArray({order}))";

    public override string Joined(string list, char separator) =>
        $"arrayStringConcat({list}, {Literal($"{separator}")})";

    public override string WithPrevious(
        string numbers,
        string beforeFirst,
        Func<string, string, string> textOf
    )
    {
        var text = textOf("lapse_now", "lapse_before");
        var previous = $"arrayPushFront(arrayPopBack({numbers}), {beforeFirst})";
        return $"arrayMap((lapse_now, lapse_before) -> {text}, {numbers}, {previous})";
    }

    public override string IntegerText(string integer) => $"toString({integer})";

    public override string Identifier(string name) => Quoted(name, "`");

    public override string Literal(string text) => Quoted(text, "'");

    public override string Text(WarehouseColumn column)
    {
        var value = Identifier(column.Name);
        if (column.Type == "Bool")
            return $"ifNull(upper(toString({value})), '')";

        // These are padded to their length with zero bytes.
        if (column.Type == "FixedString")
            return $"ifNull(toStringCutToZero({value}), '')";

        return $"ifNull(toString({value}), '')";
    }

    // A column that cannot be null holds zero where it has no value. West of Greenwich, a
    // timestamp's zero is shown as 1969-12-31.
    public override string DateDigits(WarehouseColumn column, string? zone)
    {
        var date = Identifier(column.Name);
        var asShown = Digits(date);
        var daysForNone = string.Join(", ", ClickHouseType.DaysForNone(column.Type));
        var isNone = $"{asShown} IN ({daysForNone}) OR toInt64({date}) = 0";

        var digits = zone is null ? asShown : Digits($"{date}, {Literal(zone)}");
        return Choose(isNone, "toInt64(0)", digits);

        static string Digits(string arguments) => $"toInt64(ifNull(toYYYYMMDD({arguments}), 0))";
    }

    public override string Real(WarehouseColumn column) => $"toFloat64({Identifier(column.Name)})";

    public override string Matches(string text, string pattern) =>
        $"match({text}, {Literal(pattern)})";

    public override string ParseNumber(string text) => $"toFloat64OrZero({text})";

    public override string ParseInteger(string text) => $"toInt64OrZero({text})";

    public override string Divide(string whole, int divisor) => $"intDiv({whole}, {divisor})";

    public override string Trim(string text) => $"replaceRegexpAll({text}, '^ +| +$', '')";

    public override string IsAllSpaces(string text) => $"replaceAll({text}, ' ', '') = ''";

    public override string WithoutHyphens(string text) => $"replaceAll({text}, '-', '')";

    // Nested from the last case outwards. A condition that is null counts as false.
    public override string Choose(IEnumerable<SqlCase> cases, string otherwise)
    {
        var choice = otherwise;
        foreach (var branch in cases.Reverse())
            choice = $"if(ifNull({branch.When}, 0), {branch.Then}, {choice})";

        return choice;
    }

    public override void Dispose() => _http.Dispose();

    private async Task LearnOverflowModes(CancellationToken cancellation)
    {
        var query = Resources.Query("warehouses/clickhouse_overflow_modes");
        var reply = await OneValue(query, cancellation);
        var listed = reply.Split(' ');
        if (_overflowModes.Except(listed).Any())
            throw Failure("system.settings does not list the overflow modes that must be set");

        _overflowModes = listed;
    }

    private async Task<string> OneValue(string sql, CancellationToken cancellation)
    {
        var lines = new List<string>();
        await Send(sql, lines.Add, cancellation);
        return lines switch
        {
            [var value] => value,
            [] => throw Failure("the reply was cut short"),
            _ => throw Failure($"the reply broke off with: {lines[1]}"),
        };
    }

    private async Task Send(string sql, Action<string> onLine, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, Address());
        request.Content = new StringContent($"{sql} FORMAT TabSeparated");
        request.Headers.Authorization = Credentials();

        try
        {
            using var response = await _http.SendAsync(
                request,
                HttpCompletionOption.ResponseHeadersRead,
                cancellation
            );
            var body = await response.Content.ReadAsStreamAsync(cancellation);
            using var reader = new StreamReader(body, bufferSize: ReplyBufferBytes);
            if (!response.IsSuccessStatusCode)
            {
                var explanation = await reader.ReadLineAsync(cancellation);
                throw Failure($"HTTP {(int)response.StatusCode}. {explanation}");
            }

            while (await reader.ReadLineAsync(cancellation) is { } line)
                onLine(line);
        }
        catch (Exception error) when (error is HttpRequestException or IOException)
        {
            throw Failure(error.Message);
        }
    }

    private Uri Address()
    {
        var scheme = Settings.UseTls ? "https" : "http";
        var defaultPort = Settings.UseTls ? DefaultTlsPort : DefaultPort;
        var timeLimit = $"max_execution_time={Settings.TimeoutSeconds}";
        var modes = _overflowModes.Select(mode => $"{Uri.EscapeDataString(mode)}=throw");

        var address = new UriBuilder(scheme, Settings.Host, Settings.Port ?? defaultPort)
        {
            Query =
                $"{NoPartialAnswers}&{string.Join('&', modes)}&{timeLimit}&{RoomForLongQueries}",
        };
        return address.Uri;
    }

    private static AuthenticationHeaderValue? Credentials()
    {
        if (User is null && Password is null)
            return null;

        var login = Encoding.UTF8.GetBytes($"{User ?? "default"}:{Password}");
        return new AuthenticationHeaderValue("Basic", Convert.ToBase64String(login));
    }

    // It has no time limit of its own: Source.TimeoutSeconds cancels the query instead.
    private static HttpClient NewClient()
    {
        var direct = new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false };
        return new HttpClient(direct) { Timeout = Timeout.InfiniteTimeSpan };
    }

    private static string Quoted(string text, string quote)
    {
        var escaped = text.Replace(@"\", @"\\", StringComparison.Ordinal);
        escaped = escaped.Replace(quote, @"\" + quote, StringComparison.Ordinal);
        return quote + escaped + quote;
    }
}
