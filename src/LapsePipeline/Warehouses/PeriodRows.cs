namespace LapsePipeline.Warehouses;

/// <summary>
/// A table with a row for each policy and period, folded on the server as a load folds a file. The
/// first row says how a policy began, and the last what became of it.
/// </summary>
/// <param name="policyKey">What the rows of one policy share.</param>
internal sealed class PeriodRows(
    Warehouse sql,
    IReadOnlyList<NamedValue> rowValues,
    IReadOnlyList<string> policyKey
) : PolicyRows(sql, rowValues)
{
    /// <summary>Between the periods of a list. It is ASCII's unit separator.</summary>
    public const char Separator = '\u001f';

    // Stands for no number in a list, which cannot hold a null.
    private const string NoNumber = "-1e300";

    // A row whose date cannot be read might be the last, and then rejects its policy.
    private readonly string _order = sql.Choose(
        ProblemKey.IsBadDate(RowValues.AsAt),
        "99999999",
        RowValues.AsAt
    );

    private readonly List<string> _folds = [];

    public override string TableRows => $"sum({Fold("count(*)")})";

    public override string First(string value) => Fold(Sql.FirstBy(value, _order));

    public override string Last(string value) => Fold(Sql.FirstBy(value, $"-{_order}"));

    /// <summary>Some text of each of a policy's rows, in order.</summary>
    public string Each(string text) => Sql.Joined(Fold(Sql.ListBy(text, _order)), Separator);

    /// <summary>The same for a number over that of the row before, less 1.</summary>
    /// <param name="keyOf">Turns that change, which may be null, into text.</param>
    public string EachChange(string number, Func<string, string> keyOf)
    {
        string KeyOfChange(string now, string before)
        {
            var isKnown = $"{now} > {NoNumber} AND {before} > {NoNumber} AND {before} <> 0";
            return keyOf(Sql.Choose(isKnown, $"{now} / {before} - 1", "NULL"));
        }

        var numbers = Fold(Sql.ListBy($"coalesce({number}, {NoNumber})", _order));
        return Sql.Joined(Sql.WithPrevious(numbers, NoNumber, KeyOfChange), Separator);
    }

    public override string Grouping(IEnumerable<string> aggregates, IReadOnlyList<string> keys)
    {
        List<NamedValue> ofPolicy =
        [
            .. ValuesOfRow.Select(value => value with { Sql = OfPolicy(value.Name) }),
        ];
        var folds = _folds.Select((fold, position) => $"{fold} AS {NameOf(position)}");
        var policies = Sql.Grouping(Sql.Table, ValuesOfRow, folds, policyKey);
        return Sql.Grouping($"({policies})", ofPolicy, aggregates, keys);
    }

    private static string NameOf(int position) => $"lapse_fold_{position}";

    private string OfPolicy(string name) =>
        name switch
        {
            RowValues.Inception => EarlierInception(),
            RowValues.Entry or RowValues.Birth => First(name),

            // The fault of an amount that is no number is in the key of problems.
            RowValues.Amount => Last($"coalesce({name}, -1)"),
            _ => Last(name),
        };

    private string EarlierInception()
    {
        var (first, last) = (First(RowValues.Inception), Last(RowValues.Inception));
        return Sql.Choose($"NOT ({ProblemKey.IsBadDate(first)}) AND {first} < {last}", first, last);
    }

    private string Fold(string aggregate)
    {
        if (!_folds.Contains(aggregate))
            _folds.Add(aggregate);
        return NameOf(_folds.IndexOf(aggregate));
    }
}
