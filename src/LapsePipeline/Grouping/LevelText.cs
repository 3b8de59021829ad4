using System.Text;

namespace LapsePipeline.Grouping;

/// <summary>Makes text that looks the same be the same. The program runs without ICU, so string.Normalize is not available for this.</summary>
internal static class LevelText
{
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

    /// <summary>Trimmed, without padding and invisible characters, with full-width forms as ASCII and Latin accents joined to their letters.</summary>
    public static string Tidy(string value)
    {
        if (!value.AsSpan().ContainsAnyExceptInRange(' ', '~')) return value.Trim();
        var tidy = new StringBuilder();
        foreach (var c in value.Where(c => c is not ('\0' or '\u200B' or '\uFEFF')))
        {
            if (tidy.Length > 0 && Accents.TryGetValue(c, out var accent) && accent.Letters.IndexOf(tidy[^1], StringComparison.Ordinal) is >= 0 and var letter) tidy[^1] = accent.Accented[letter];
            else tidy.Append(c is >= '\uFF01' and <= '\uFF5E' ? (char)(c - 0xFEE0) : char.IsWhiteSpace(c) ? ' ' : c);
        }

        return tidy.ToString().Trim();
    }

    /// <summary>Equal for levels that are probably one level typed in two ways, such as "Semi-annual" and "semi annual.".</summary>
    public static string Skeleton(string level) => level.Any(char.IsDigit) || level.EndsWith('-') ? level : string.Concat(level.Where(c => c is not (' ' or '.' or '_' or '-')));
}
