using System.Text;

namespace LapsePipeline.Grouping.Levels;

/// <summary>How levels are spelt, so that text that looks the same is the same.</summary>
internal static class LevelText
{
    private const int FullWidthOffset = 0xFEE0;

    // The program runs without ICU, so string.Normalize is not available to join accents.
    private static readonly Dictionary<char, (string Letters, string Accented)> Accents = new()
    {
        ['\u0300'] = ("AEIOUaeiou", "ÀÈÌÒÙàèìòù"),
        ['\u0301'] = ("AEIOUYCNSZRaeiouycnszr", "ÁÉÍÓÚÝĆŃŚŹŔáéíóúýćńśźŕ"),
        ['\u0302'] = ("AEIOUYCSaeiouycs", "ÂÊÎÔÛŶĈŜâêîôûŷĉŝ"),
        ['\u0303'] = ("AIOUNaioun", "ÃĨÕŨÑãĩõũñ"),
        ['\u0308'] = ("AEIOUYaeiouy", "ÄËÏÖÜŸäëïöüÿ"),
        ['\u030A'] = ("AUau", "ÅŮåů"),
        ['\u0327'] = ("CNSRcnsr", "ÇŅŞŖçņşŗ"),
        ['\u030C'] = ("ECNSZRecnszr", "ĚČŇŠŽŘěčňšžř"),
    };

    /// <summary>
    /// Trimmed, without padding and invisible characters, with full-width forms as ASCII and Latin
    /// accents joined to their letters.
    /// </summary>
    public static string Tidy(string value)
    {
        var isPlainAscii = !value.AsSpan().ContainsAnyExceptInRange(' ', '~');
        if (isPlainAscii)
            return value.Trim();

        var tidy = new StringBuilder();
        foreach (var character in value.Where(IsVisible))
        {
            if (tidy.Length > 0 && Joined(tidy[^1], character) is { } accented)
                tidy[^1] = accented;
            else
                tidy.Append(Plain(character));
        }

        return tidy.ToString().Trim();
    }

    /// <summary>
    /// Equal for levels that are probably one level typed in two ways, such as "Semi-annual" and
    /// "semi annual.". Punctuation matters in codes and grades, such as 1.10 and A-.
    /// </summary>
    public static string Skeleton(string level)
    {
        if (level.Any(char.IsDigit) || level.EndsWith('-'))
            return level;
        return string.Concat(level.Where(character => character is not (' ' or '.' or '_' or '-')));
    }

    /// <summary>Low beats LOW and low, whichever came first.</summary>
    public static string BetterSpelling(string known, string other)
    {
        if (IsCapitalised(known) != IsCapitalised(other))
            return IsCapitalised(known) ? known : other;
        return string.CompareOrdinal(other, known) < 0 ? other : known;
    }

    /// <summary>The edges 18, 35 and 45 give 18-34, 35-44 and 45+.</summary>
    public static string[] OfBands(double[] edges)
    {
        var areWhole = edges.All(double.IsInteger);
        var closed = edges.Zip(edges.Skip(1), (from, to) => Band(from, to, areWhole));
        return edges.Length == 0 ? [] : [.. closed, $"{Edge(edges[^1])}+"];
    }

    private static string Band(double from, double to, bool areWhole)
    {
        if (!areWhole)
            return $"{Edge(from)} to <{Edge(to)}";
        if (to == from + 1)
            return Edge(from);

        var separator = from < 0 ? " to " : "-";
        return Edge(from) + separator + Edge(to - 1);
    }

    private static string Edge(double edge) => edge.ToString("0.###############");

    private static bool IsCapitalised(string text) =>
        char.IsUpper(text[0]) && text.Any(char.IsLower);

    private static bool IsVisible(char character) =>
        character is not ('\0' or '\u200B' or '\uFEFF');

    private static char? Joined(char letter, char mark)
    {
        if (!Accents.TryGetValue(mark, out var accent))
            return null;

        var position = accent.Letters.IndexOf(letter, StringComparison.Ordinal);
        return position >= 0 ? accent.Accented[position] : null;
    }

    private static char Plain(char character)
    {
        if (character is >= '\uFF01' and <= '\uFF5E')
            return (char)(character - FullWidthOffset);
        return char.IsWhiteSpace(character) ? ' ' : character;
    }
}
