using LapsePipeline.Settings;

namespace LapsePipeline.Warehouses;

internal enum ColumnKind
{
    Text,
    Date,
    Integer,

    /// <summary>A double, or a decimal.</summary>
    Real,

    /// <summary>A float or flag, whose value is best taken from its text.</summary>
    Other,
}

internal sealed record WarehouseColumn(string Name, ColumnKind Kind, string Type);

/// <summary>One SQL engine: how to reach it, and the few expressions that differ between engines.</summary>
internal abstract class Warehouse(SourceSettings settings) : IDisposable
{
    public const string UserVariable = "LAPSE_SOURCE_USER", PasswordVariable = "LAPSE_SOURCE_PASSWORD";

    /// <summary>For messages.</summary>
    public string Name => $"{Settings.Kind} table {Settings.Table}";

    /// <summary>Quoted, ready for a FROM clause.</summary>
    public abstract string Table { get; }

    protected SourceSettings Settings { get; } = settings;

    protected static string? User => Environment.GetEnvironmentVariable(UserVariable);

    protected static string? Password => Environment.GetEnvironmentVariable(PasswordVariable);

    public abstract Task<List<WarehouseColumn>> Columns(CancellationToken cancellation);

    /// <summary>Hands over each row of a grouping query as text. It returns only if the whole reply arrived.</summary>
    public abstract Task Query(string sql, Action<string?[]> onRow, CancellationToken cancellation);

    public abstract string Identifier(string name);

    public abstract string Literal(string text);

    /// <summary>The value as text, empty if null.</summary>
    public abstract string Text(WarehouseColumn column);

    /// <summary>A typed date as the number yyyymmdd, or 0 if null.</summary>
    public abstract string DateDigits(WarehouseColumn column);

    /// <summary>Whether text matches a regular expression.</summary>
    public abstract string Matches(string text, string pattern);

    /// <summary>Text known to be a number, as a double.</summary>
    public abstract string ParseNumber(string text);

    /// <summary>Text known to be digits, as an integer.</summary>
    public abstract string ParseInteger(string text);

    public abstract string Divide(string whole, int divisor);

    public abstract string Trim(string text);

    public abstract string WithoutHyphens(string text);

    /// <summary>A number column as a double, or null.</summary>
    public abstract string Real(WarehouseColumn column);

    /// <summary>The first result whose condition holds.</summary>
    public virtual string Choose(IEnumerable<(string Condition, string Result)> cases, string otherwise) =>
        $"CASE {string.Concat(cases.Select(pair => $"WHEN {pair.Condition} THEN {pair.Result} "))}ELSE {otherwise} END";

    public string Choose(string condition, string result, string otherwise) => Choose([(condition, result)], otherwise);

    /// <summary>A grouping query over the table, in which the outputs and keys may use the named values.</summary>
    public abstract string Grouping(IReadOnlyList<(string Name, string Value)> named, IEnumerable<string> aggregates, IReadOnlyList<string> keys);

    public abstract void Dispose();

    /// <summary>A server may echo the credentials in its errors, and errors are stored and logged.</summary>
    public LapseException Failure(string cause)
    {
        foreach (var secret in new[] { Password, User }.OfType<string>().Where(secret => secret.Length > 0))
            cause = System.Text.RegularExpressions.Regex.Replace(cause, $@"(?<!\w){System.Text.RegularExpressions.Regex.Escape(secret)}(?!\w)", "***");
        return LapseException.Failed(
            $"The query on {Name} at {Settings.Host} failed, and no counts were stored: {cause[..Math.Min(cause.Length, 400)].ReplaceLineEndings(" ").Trim().TrimEnd('.')}. Check the Source settings, {UserVariable} and {PasswordVariable}.");
    }
}
