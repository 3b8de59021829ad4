using System.Text.RegularExpressions;

namespace LapsePipeline.Intake.Numbers;

/// <summary>What one value shows of its decimal mark.</summary>
internal enum DecimalMark
{
    NotNumber,

    /// <summary>1,234.5, and also 1 234, which reads the same with either mark.</summary>
    Point,

    /// <summary>1.234,5</summary>
    Comma,

    /// <summary>1,234 and 1.234, where the mark may be decimal or may part thousands.</summary>
    Ambiguous,
}

/// <summary>
/// A number as written, before any decision that depends on the rest of the file.
/// </summary>
internal static partial class NumberText
{
    /// <summary>Besides commas and points, what may stand between groups of digits.</summary>
    public const string Spacers = " '’\u00A0\u202F";

    private const string Sign = "[-+]?";
    private const string FirstGroup = "[1-9][0-9]{0,2}";
    private const string Exponent = "([eE][-+]?[0-9]+)?";

    // Inner groups may have two digits, as in India's 12,34,567.
    private const string GroupedByCommas =
        $"{FirstGroup}([,{Spacers}][0-9]{{2,3}})*[,{Spacers}][0-9]{{3}}";

    private const string GroupedByPoints = $"{FirstGroup}([.{Spacers}][0-9]{{3}})+";

    public static DecimalMark MarkOf(ReadOnlySpan<char> text)
    {
        if (ThreeDigitsAfterOneMark().IsMatch(text))
            return DecimalMark.Ambiguous;

        if (PointNumber().IsMatch(text))
            return DecimalMark.Point;

        return CommaNumber().IsMatch(text) ? DecimalMark.Comma : DecimalMark.NotNumber;
    }

    /// <summary>Without a currency or percent sign at either end.</summary>
    public static ReadOnlySpan<char> WithoutUnit(ReadOnlySpan<char> text) =>
        text.Trim("$€£¥₹R% \u00A0");

    [GeneratedRegex($"^{Sign}{FirstGroup}[.,][0-9]{{3}}$")]
    private static partial Regex ThreeDigitsAfterOneMark();

    [GeneratedRegex($@"^{Sign}([0-9]*|{GroupedByCommas})(\.[0-9]+)?{Exponent}$")]
    private static partial Regex PointNumber();

    [GeneratedRegex($"^{Sign}([0-9]*|{GroupedByPoints})(,[0-9]+)?{Exponent}$")]
    private static partial Regex CommaNumber();
}
