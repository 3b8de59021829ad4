using LapsePipeline.Settings;

namespace LapsePipeline.Warehouses;

/// <summary>One branch of a choice. Both parts are SQL.</summary>
internal sealed record SqlCase(string When, string Then);

/// <summary>An expression that is worked out once for each row, and then used by name.</summary>
internal sealed record NamedValue(string Name, string Sql);

/// <summary>
/// One SQL engine: how to reach it, and the few expressions that differ between engines. The
/// methods that write an expression take SQL and give SQL.
/// </summary>
internal abstract class Warehouse(SourceSettings settings) : IDisposable
{
    /// <summary>For messages.</summary>
    public string Name => $"{Settings.Kind} table {Settings.Table}";

    /// <summary>Quoted, ready for a FROM clause.</summary>
    public abstract string Table { get; }

    protected SourceSettings Settings { get; } = settings;

    protected static string? User => Login.ToSource.User;

    protected static string? Password => Login.ToSource.Password;

    public static Warehouse For(SourceSettings settings) =>
        settings.Kind == SourceKind.ClickHouse
            ? new ClickHouseWarehouse(settings)
            : new PostgreSqlWarehouse(settings);

    /// <summary>Whether a policy of the server's decides which rows this user sees.</summary>
    public virtual Task<bool> MayHideRows(CancellationToken cancellation) => Task.FromResult(false);

    public abstract Task<List<WarehouseColumn>> Columns(CancellationToken cancellation);

    /// <summary>
    /// Hands over each row of a <see cref="Grouping"/> query as text. It returns only if the whole
    /// reply arrived.
    /// </summary>
    public abstract Task Query(string sql, Action<string?[]> onRow, CancellationToken cancellation);

    /// <summary>
    /// A grouping query, which selects the aggregates and then the keys. Both may use the named
    /// values.
    /// </summary>
    /// <param name="source">The table, or a query in brackets.</param>
    /// <param name="aggregates">The first must be count(*), by which a reply is checked.</param>
    public abstract string Grouping(
        string source,
        IReadOnlyList<NamedValue> named,
        IEnumerable<string> aggregates,
        IReadOnlyList<string> keys
    );

    /// <summary>Of the rows that meet a condition, how many more there are than keys.</summary>
    /// <param name="key">Expressions that are never null in those rows.</param>
    /// <param name="rows">About how many the table has.</param>
    public abstract Task<long> CountRepeats(
        IReadOnlyList<string> key,
        string condition,
        long rows,
        CancellationToken cancellation
    );

    /// <summary>
    /// An aggregate: the value in the row with the least order. Neither may be null.
    /// </summary>
    public abstract string FirstBy(string value, string order);

    /// <summary>An aggregate: an array of every row's value, likewise.</summary>
    public abstract string ListBy(string value, string order);

    /// <summary>An array of text as one text.</summary>
    public abstract string Joined(string list, char separator);

    /// <summary>
    /// An array of text, made from each number of an array and the one before it.
    /// </summary>
    public abstract string WithPrevious(
        string numbers,
        string beforeFirst,
        Func<string, string, string> textOf
    );

    public abstract string IntegerText(string integer);

    /// <summary>Any name, quoted.</summary>
    public abstract string Identifier(string name);

    /// <summary>Any text, quoted.</summary>
    public abstract string Literal(string text);

    /// <summary>The value as text, empty if null.</summary>
    public abstract string Text(WarehouseColumn column);

    /// <summary>A typed date as the number yyyymmdd, or 0 if null.</summary>
    /// <param name="zone">
    /// In which an instant takes its day; null for the day as it is shown.
    /// </param>
    public abstract string DateDigits(WarehouseColumn column, string? zone);

    /// <summary>A number column as a double, or null.</summary>
    public abstract string Real(WarehouseColumn column);

    /// <summary>Whether text matches a regular expression, which is given unquoted.</summary>
    public abstract string Matches(string text, string pattern);

    /// <summary>Text known to be a number, as a double.</summary>
    public abstract string ParseNumber(string text);

    /// <summary>Text known to be digits, as an integer.</summary>
    public abstract string ParseInteger(string text);

    /// <summary>Integer division.</summary>
    public abstract string Divide(string whole, int divisor);

    public abstract string Trim(string text);

    /// <summary>True of empty text too.</summary>
    public abstract string IsAllSpaces(string text);

    public abstract string WithoutHyphens(string text);

    /// <summary>The result of the first case whose condition holds.</summary>
    public abstract string Choose(IEnumerable<SqlCase> cases, string otherwise);

    public string Choose(string when, string then, string otherwise) =>
        Choose([new SqlCase(when, then)], otherwise);

    public abstract void Dispose();

    public LapseException Failure(string cause)
    {
        var clause = Login.ToSource.Quoted(cause);
        return LapseException.Failed(
            $"The query on {Name} at {Settings.Host} failed, and no counts were stored: {clause}. "
                + $"Check the Source settings, {Login.ToSource.Variables}."
        );
    }

    public long AsCount(string? reply) =>
        long.TryParse(reply, out var count)
            ? count
            : throw Failure("the reply holds something other than counts");

    /// <summary>The table's quoted name, after that of its schema or database if any.</summary>
    protected string TableWithin(string? container)
    {
        var table = Identifier(Settings.Table ?? "");
        return container is null ? table : $"{Identifier(container)}.{table}";
    }
}
