using Dapper;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Store;

/// <summary>A row of the versions table.</summary>
internal sealed record BookVersion
{
    public long Version { get; init; }

    public string Token { get; init; } = "";

    public long Policies { get; init; }

    public bool HasIds { get; init; } = true;

    public bool HasAmounts { get; init; }

    public long Slots { get; init; }

    public string AsAt { get; init; } = "1900-01-01";

    public string? LatestDate { get; init; }
}

internal sealed record StoredColumn(long Slot, string Name, string Header);

internal delegate void RecordHandler(PolicyRecord record);

/// <summary>policies.db: the book as it stands, and as it stood after any earlier load.</summary>
internal sealed class PolicyStore(SqliteConnection connection) : IDisposable
{
    private readonly Lock _reading = new();

    public SqliteConnection Connection { get; } = connection;

    public LoadLog Loads { get; } = new(connection);

    public static PolicyStore Create(DataDirectory data) => new(Database.Policies.Create(data.Policies));

    public static PolicyStore? OpenExisting(DataDirectory data) => Database.Policies.OpenExisting(data.Policies) is { } connection ? new PolicyStore(connection) : null;

    /// <summary>An empty store that leaves no trace, for a dry run before the first load.</summary>
    public static PolicyStore InMemory()
    {
        var connection = new SqliteConnection("Data Source=:memory:");
        connection.Open();
        foreach (var migration in Resources.Names($"sql/{Database.Policies.Name}/")) connection.Execute(Resources.Text(migration));
        return new PolicyStore(connection);
    }

    /// <summary>The book at a version, by default the latest.</summary>
    public BookVersion Book(long version = long.MaxValue) =>
        Connection.QueryFirstOrDefault<BookVersion>("SELECT * FROM versions WHERE version <= @version ORDER BY version DESC LIMIT 1", new { version }) ?? new BookVersion();

    public List<StoredColumn> Columns() => [.. Connection.Query<StoredColumn>("SELECT slot, name, header FROM stored_columns ORDER BY slot")];

    public void Add(IEnumerable<StoredColumn> columns) => Connection.Execute("INSERT OR REPLACE INTO stored_columns VALUES (@Slot, @Name, @Header)", columns);

    public void Add(BookVersion book) =>
        Connection.Execute("INSERT INTO versions VALUES (@Version, @Token, @Policies, @HasIds, @HasAmounts, @Slots, @AsAt, @LatestDate)", book);

    /// <summary>Every record of a version: today's that are no newer, and the revisions superseded since. Call it inside a transaction.</summary>
    /// <param name="isEnough">Asked between blocks whether to stop early.</param>
    public void Scan(BookVersion book, RecordHandler handle, CancellationToken cancellation, Func<bool>? isEnough = null) => ScanLane(book, handle, 0, 1, isEnough, cancellation);

    /// <summary>The same records, dealt block by block to handlers that run in parallel. Each always gets the same blocks, so sums come out the same.</summary>
    public void Scan(BookVersion book, IReadOnlyList<RecordHandler> lanes, CancellationToken cancellation) =>
        Parallelism.For(lanes.Count, lane => ScanLane(book, lanes[lane], lane, lanes.Count, null, cancellation), cancellation);

    public void Dispose() => Connection.Dispose();

    private void ScanLane(BookVersion book, RecordHandler handle, int lane, int lanes, Func<bool>? isEnough, CancellationToken cancellation)
    {
        foreach (var name in new[] { BlockTable.Current, BlockTable.Revisions })
        {
            var table = new BlockTable(Connection, name);
            List<BlockEntry> entries;
            lock (_reading) entries = table.List(book.Version);
            for (var i = lane; i < entries.Count && isEnough?.Invoke() != true; i += lanes)
            {
                cancellation.ThrowIfCancellationRequested();
                ReadOnlySpan<byte> block;
                lock (_reading) block = table.Read(entries[i]);
                HandleBlock(block, book.Version, handle);
            }
        }
    }

    private static void HandleBlock(ReadOnlySpan<byte> block, long version, RecordHandler handle)
    {
        while (!block.IsEmpty)
        {
            var record = new PolicyRecord(block);
            if (record.Stamp <= version) handle(record);
            block = block[record.Bytes.Length..];
        }
    }
}
