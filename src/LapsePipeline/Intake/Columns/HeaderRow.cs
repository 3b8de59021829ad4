namespace LapsePipeline.Intake.Columns;

/// <summary>
/// Searches the headers of a file or warehouse table, and words the refusal when a column is
/// missing or in doubt.
/// </summary>
/// <param name="source">The file or table, for messages.</param>
/// <param name="advise">What the values suggest for a key of Input.Columns.</param>
internal sealed class HeaderRow(
    string source,
    string[] headers,
    Func<string, string>? advise = null
)
{
    public int Count => headers.Length;

    public string this[int field] => headers[field];

    /// <summary>The positions of the headers that pass a test.</summary>
    public List<int> Where(Func<string, bool> test) =>
        [.. Enumerable.Range(0, headers.Length).Where(field => test(headers[field]))];

    /// <summary>The positions of the headers in the best rank of names that has any.</summary>
    public List<int> Matching(string[][] ranks) => ColumnNames.Matches(headers, ranks);

    /// <summary>
    /// The same, but between "premium" and "premium %" only the one spelt as in the settings.
    /// </summary>
    public List<int> Matching(string[][] ranks, string spelling)
    {
        var found = Matching(ranks);
        var exact = found.FindAll(field =>
            headers[field].Equals(spelling.Trim(), StringComparison.OrdinalIgnoreCase)
        );
        return exact.Count == 1 ? exact : found;
    }

    public LapseException Ambiguous(List<int> found, string part, string fix)
    {
        var names = string.Join(" and ", found.Select(field => $"'{headers[field]}'"));
        return LapseException.Refused($"{source}: the columns {names} could each be {part}. {fix}");
    }

    /// <summary>No header has a usual name for a part that every extract needs.</summary>
    public LapseException Unrecognised(string what, string key) =>
        Missing(what, advise?.Invoke(key) ?? $"Name it in Input.Columns.{key}.");

    // Without a header the first row is a policy, so the names found go in the detail, which is
    // never logged.
    public LapseException Missing(string what, string fix) =>
        LapseException.Refused(
            $"{source} has no column for {what}. {fix}",
            $"Columns found: {ColumnNames.Listed(headers)}"
        );
}
