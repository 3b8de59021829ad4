using LapsePipeline.Intake.Numbers;

namespace LapsePipeline.Intake.Rates;

/// <summary>Reads a plain list of lifetimes.</summary>
internal static class SampleReader
{
    /// <summary>Whether the file has one column, or only lifetimes and their ids.</summary>
    public static bool IsSample(NumberTable table)
    {
        if (table.Header.Count(name => name.Length > 0) == 1)
            return true;

        return table.Find(RateColumns.Lifetime) != NumberTable.NoColumn
            && table.Header.Length == 2
            && table.Find(ColumnNames.PolicyId) != NumberTable.NoColumn;
    }

    public static List<double> Read(NumberTable table)
    {
        var column = table.Find(RateColumns.Lifetime);
        if (column == NumberTable.NoColumn)
            column = Array.FindIndex(table.Header, name => name.Length > 0);

        var hasHeader = IsName(table.Header[column]);
        var rows = table.ReadRows(row => new Entry(row.Line, table.Number(row, column)), hasHeader);
        foreach (var row in rows)
        {
            if (row.Lifetime <= 0)
                throw table.Refusal(row.Line, "a lifetime must be above 0.");
        }

        return rows.ConvertAll(row => row.Lifetime);
    }

    // A list may have no header, and may start with a number such as 1e3.
    private static bool IsName(string text) =>
        text.Any(char.IsLetter) && NumberReader.Parse(text) is null;

    private readonly record struct Entry(long Line, double Lifetime);
}
