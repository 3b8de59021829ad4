using LapsePipeline.Intake;

namespace LapsePipeline.Reporting;

/// <summary>CSV that a spreadsheet opens safely: text that it would take for a formula gets a leading apostrophe.</summary>
internal static class Csv
{
    public static string Line(IEnumerable<object?> values) => string.Join(',', values.Select(Cell));

    public static string Cell(object? value)
    {
        if (value is not string text) return value?.ToString() ?? "";
        if (text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] && NumberReader.Parse(text) is null) text = "'" + text;
        return text.Any(c => c is ',' or '"' or '\n' or '\r' or ';' or '\t') ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    /// <summary>Row records as a table with the columns that they would have in results.db.</summary>
    public static void Write<T>(TextWriter output, IEnumerable<T> rows)
        where T : notnull
    {
        var map = Results.RowMap.For(typeof(T));
        output.WriteLine(Line(map.Columns));
        foreach (var row in rows) output.WriteLine(Line(map.Values(row)));
    }
}
