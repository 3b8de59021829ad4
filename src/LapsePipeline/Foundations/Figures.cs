using LapsePipeline.Survival;

namespace LapsePipeline.Foundations;

/// <summary>How numbers and users' text are shown to people.</summary>
internal static class Figures
{
    public const string Unknown = "–";

    private const double ScientificFrom = 1e13;
    private const char Replacement = '\uFFFD';

    public static string Number(double? value, string format)
    {
        if (value is not { } number)
            return Unknown;
        return number.ToString(Math.Abs(number) >= ScientificFrom ? "0.0e0" : format);
    }

    /// <summary>Like "13th" or "61st".</summary>
    public static string Ordinal(int number) =>
        (number % 10, number % 100) switch
        {
            (1, not 11) => $"{number}st",
            (2, not 12) => $"{number}nd",
            (3, not 13) => $"{number}rd",
            _ => $"{number}th",
        };

    /// <summary>Like "28.1 to 34.0".</summary>
    public static string Limits(Estimate? estimate, string format)
    {
        if (estimate is not { Lower: { } lower, Upper: { } upper })
            return Unknown;
        return $"{Number(lower, format)} to {Number(upper, format)}";
    }

    /// <summary>
    /// Like "31.0 (28.1 to 34.0)", or the value alone if its limits are unknown or the same.
    /// </summary>
    public static string WithLimits(Estimate? estimate, string format)
    {
        var value = Number(estimate?.Value, format);
        if (estimate is not { Lower: { } lower, Upper: { } upper } || lower == upper)
            return value;
        return $"{value} ({Limits(estimate, format)})";
    }

    /// <summary>
    /// Without the control and direction characters by which text could steer a terminal or break
    /// a document.
    /// </summary>
    public static string Printable(string text)
    {
        if (!text.Any(IsUnprintable))
            return text;
        return string.Concat(text.Select(c => IsUnprintable(c) ? Replacement : c));
    }

    private static bool IsUnprintable(char c)
    {
        var isControl = char.IsControl(c) && c != '\n';
        var setsDirection = c is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
        var isNonCharacter = c >= '\uFFFE';
        return isControl || setsDirection || isNonCharacter;
    }
}
