using System.Text.RegularExpressions;

namespace LapsePipeline.Foundations;

/// <summary>Reads a label such as "age=18-34, score=Low" back into its levels.</summary>
internal static partial class GroupLabel
{
    private static readonly string[] WordsForEveryone = ["", "all", "baseline", "everyone", "*"];

    public static bool IsEveryone(string text) =>
        WordsForEveryone.Contains(text.Trim(), StringComparer.OrdinalIgnoreCase);

    /// <summary>Each factor's level: none for everyone, and null if the text is no label.</summary>
    public static Dictionary<string, string>? Parse(string text)
    {
        var levels = new Dictionary<string, string>();
        if (IsEveryone(text))
            return levels;

        for (var rest = text; rest.Length > 0; )
        {
            if (FirstLevel().Match(rest) is not { Success: true } first)
                return null;

            var quoted = first.Groups["quoted"];
            levels[first.Groups["factor"].Value.Trim()] = quoted.Success
                ? quoted.Value.Replace("\"\"", "\"", StringComparison.Ordinal)
                : first.Groups["plain"].Value.Trim();
            rest = rest[first.Length..];
        }

        return levels;
    }

    /// <summary>
    /// A label that <see cref="Parse"/> reads back, even if a level looks like a label.
    /// </summary>
    public static string Of(IEnumerable<(string Factor, string Level)> levels) =>
        string.Join(
            ", ",
            levels.Select(each =>
                LooksLikeLabel(each.Level)
                    ? $"{each.Factor}={Quoted(each.Level)}"
                    : $"{each.Factor}={each.Level}"
            )
        );

    public static bool LooksLikeLabel(string level) => CommaBeforeName().IsMatch(level);

    private static string Quoted(string level) =>
        $"\"{level.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    // Quotation marks are part of a level, unless they hide a comma before a name.
    [GeneratedRegex(
        """^(?<factor>[^=]*)=(?:"(?<quoted>(?:[^"]|"")*,[^,="]+=(?:[^"]|"")*)"\s*|(?<plain>.*?))(?:,(?=[^,=]+=)|\z)""",
        RegexOptions.Singleline
    )]
    private static partial Regex FirstLevel();

    // A level may have commas of its own, as "Cape Town, CBD" does.
    [GeneratedRegex(",(?=[^,=]+=)")]
    private static partial Regex CommaBeforeName();
}
