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

        foreach (var part in CommaBeforeName().Split(text))
        {
            if (part.Split('=', 2, StringSplitOptions.TrimEntries) is not [var factor, var level])
                return null;
            levels[factor] = level;
        }

        return levels;
    }

    // A level may have commas of its own, as "Cape Town, CBD" does.
    [GeneratedRegex(",(?=[^,=]+=)")]
    private static partial Regex CommaBeforeName();
}
