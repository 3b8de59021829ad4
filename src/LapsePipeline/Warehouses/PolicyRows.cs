namespace LapsePipeline.Warehouses;

/// <summary>
/// Where the counting query finds one row for each policy. By default that is the table itself,
/// and a row's value is the policy's.
/// </summary>
/// <param name="rowValues">What is worked out for each row of the table.</param>
internal class PolicyRows(Warehouse sql, IReadOnlyList<NamedValue> rowValues)
{
    /// <summary>The aggregate that counts the table's own rows.</summary>
    public virtual string TableRows => "count(*)";

    protected Warehouse Sql => sql;

    protected IReadOnlyList<NamedValue> ValuesOfRow => rowValues;

    /// <summary>An expression over a row, as it stood in the policy's first.</summary>
    public virtual string First(string value) => value;

    /// <summary>The same, in its last.</summary>
    public virtual string Last(string value) => value;

    /// <summary>Call it once every value has been asked for.</summary>
    public virtual string Grouping(IEnumerable<string> aggregates, IReadOnlyList<string> keys) =>
        sql.Grouping(sql.Table, rowValues, aggregates, keys);
}
