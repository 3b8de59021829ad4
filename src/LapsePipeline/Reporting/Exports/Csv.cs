using System.Buffers;
using System.Text;
using LapsePipeline.Intake.Numbers;
using LapsePipeline.Results;

namespace LapsePipeline.Reporting.Exports;

/// <summary>
/// CSV that a spreadsheet opens safely: text that it would take for a formula gets a leading
/// apostrophe. It is safe on a terminal too, since no control character is written but tabs and
/// the ends of lines.
/// </summary>
internal static class Csv
{
    private const char ByteOrderMark = '\uFEFF';

    // In some countries a spreadsheet also splits a line at a semicolon or a tab.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\n\r;\t");

    private static readonly SearchValues<char> LettersAndDigits = SearchValues.Create(
        "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
    );

    public static string Line(IEnumerable<object?> values) => string.Join(',', values.Select(Cell));

    /// <summary>Whether a text is sure to be its own cell, as most ids are.</summary>
    public static bool IsPlain(ReadOnlySpan<char> text) =>
        !text.ContainsAnyExcept(LettersAndDigits);

    public static string Cell(object? value)
    {
        if (value is not string text)
            return value?.ToString() ?? "";

        if (LooksLikeFormula(text))
            text = "'" + text;

        if (text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
            text = Printable(text);

        if (!text.AsSpan().ContainsAny(NeedQuotes))
            return text;

        var escaped = text.Replace("\"", "\"\"", StringComparison.Ordinal);
        return $"\"{escaped}\"";
    }

    /// <summary>Row records, with the columns that they would have in results.db.</summary>
    public static void Write<T>(TextWriter output, IEnumerable<T> rows)
        where T : notnull
    {
        var map = RowMap.For(typeof(T));
        output.WriteLine(Line(map.Columns));
        foreach (var row in rows)
            output.WriteLine(Line(map.Values(row)));
    }

    /// <param name="rows">They are read twice.</param>
    public static void WriteFile(string path, string[] headings, IEnumerable<object?[]> rows)
    {
        var lines = rows.Prepend(headings);
        void WriteLines(TextWriter output)
        {
            // The mark tells Excel that the text is UTF-8. Without accents none is needed.
            if (lines.Any(HasAccents))
                output.Write(ByteOrderMark);

            foreach (var line in lines)
                output.WriteLine(Line(line));
        }

        WholeFile.WriteText(path, WriteLines);
    }

    private static bool HasAccents(object?[] row) =>
        row.Any(value => value is string text && !Ascii.IsValid(text));

    private static string Printable(string text)
    {
        static string KeepingTabs(string line) =>
            string.Join('\t', line.Split('\t').Select(Figures.Printable));

        return string.Join("\r\n", text.Split("\r\n").Select(KeepingTabs));
    }

    // "-A1" would be a formula, but "-1" is only a number.
    private static bool LooksLikeFormula(string text) =>
        text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..]
        && NumberReader.Parse(text) is null;
}
