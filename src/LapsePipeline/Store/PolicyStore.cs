using Dapper;
using LapsePipeline.Store.Blocks;
using LapsePipeline.Store.Files;
using LapsePipeline.Store.Loads;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Store;

/// <summary>policies.db: the book as it stands, and as it stood after any earlier load.</summary>
internal sealed class PolicyStore(SqliteConnection connection) : IDisposable
{
    public SqliteConnection Connection { get; } = connection;

    public LoadLog Loads { get; } = new(connection);

    public static PolicyStore Create(DataDirectory data) =>
        new(Database.Policies.Create(data.Policies));

    /// <summary>Null if nothing has been stored there yet.</summary>
    public static PolicyStore? OpenExisting(DataDirectory data)
    {
        var connection = Database.Policies.OpenExisting(data.Policies);
        return connection is null ? null : new PolicyStore(connection);
    }

    /// <summary>An empty store that leaves no trace.</summary>
    public static PolicyStore Temporary() => new(Database.Policies.CreateTemporary());

    /// <summary>The book at a version, by default the latest.</summary>
    public BookVersion Book(long version = long.MaxValue)
    {
        var query = Resources.Query("policies/book_at_version");
        var book = Connection.QueryFirstOrDefault<BookVersion>(query, new { version });
        return book ?? new BookVersion();
    }

    /// <summary>Null unless policies were erased from the book that had this token.</summary>
    public TokenChange? ErasedSince(string? token)
    {
        var query = Resources.Query("policies/erasure_since");
        return Connection.QueryFirstOrDefault<TokenChange>(query, new { token });
    }

    public List<StoredColumn> Columns() =>
        [.. Connection.Query<StoredColumn>(Resources.Query("policies/stored_columns"))];

    public void Add(IEnumerable<StoredColumn> columns) =>
        Connection.Execute(Resources.Query("policies/save_stored_column"), columns);

    public void Add(BookVersion book) =>
        Connection.Execute(Resources.Query("policies/insert_version"), book);

    /// <summary>Every record of a version. Call it inside a transaction.</summary>
    /// <param name="isEnough">Asked between blocks whether to stop early.</param>
    public void Scan(
        BookVersion book,
        RecordHandler handle,
        CancellationToken cancellation,
        Func<bool>? isEnough = null
    )
    {
        var scan = new BookScan(Connection, book.Version, lanes: 1, cancellation);
        scan.RunLane(0, handle, isEnough);
    }

    /// <summary>
    /// The same records, dealt block by block to handlers that run in parallel. Each always gets
    /// the same blocks, so sums come out the same.
    /// </summary>
    public void Scan(
        BookVersion book,
        IReadOnlyList<RecordHandler> lanes,
        CancellationToken cancellation
    )
    {
        var scan = new BookScan(Connection, book.Version, lanes.Count, cancellation);
        Parallelism.For(lanes.Count, lane => scan.RunLane(lane, lanes[lane]), cancellation);
    }

    public void Dispose() => Connection.Dispose();
}
