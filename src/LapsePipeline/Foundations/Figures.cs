using LapsePipeline.Survival;

namespace LapsePipeline.Foundations;

/// <summary>How numbers and users' text are shown to people.</summary>
internal static class Figures
{
    public const string Unknown = "–";

    public const string TooUncertain = "too uncertain";

    private const double WidestRatioOfLimits = 100;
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

    /// <summary>Whether the limits of a time or a ratio lie a hundredfold apart.</summary>
    public static bool IsTooUncertain(Estimate? estimate) =>
        estimate is { Lower: { } lower }
        && (estimate.Upper ?? double.PositiveInfinity)
            >= WidestRatioOfLimits * (lower > 0 ? lower : 1);

    /// <summary>Words in place of a model's median, where the number would mean nothing.</summary>
    public static string? InWords(Estimate? median)
    {
        if (median?.Value > Foundations.Limits.LongestLifetime)
            return "not reached";

        return IsTooUncertain(median) ? TooUncertain : null;
    }

    /// <summary>Like "31.0", or "over 1,200".</summary>
    public static string Months(double? months, string format) =>
        months > Foundations.Limits.LongestLifetime
            ? $"over {Foundations.Limits.LongestLifetime:N0}"
            : Number(months, format);

    /// <summary>A model's median with its limits, or words in their place.</summary>
    public static string Median(Estimate? median, string format)
    {
        if (InWords(median) is { } words)
            return words;

        return median?.Upper > Foundations.Limits.LongestLifetime
            ? $"{Number(median.Value, format)} (at least {Number(median.Lower, format)})"
            : WithLimits(median, format);
    }

    /// <summary>An index, a risk score or an A/E with its limits, or words in their place.</summary>
    public static string Ratio(Estimate? ratio, string format = "0.00") =>
        IsTooUncertain(ratio) ? TooUncertain : WithLimits(ratio, format);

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
