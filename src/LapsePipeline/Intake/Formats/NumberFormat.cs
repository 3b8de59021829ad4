using System.Buffers;
using System.Text.RegularExpressions;

namespace LapsePipeline.Intake.Formats;

/// <summary>What a cell's format says about the number in it.</summary>
/// <param name="LeastDigits">6 for 000000, whose leading zeros are part of an id.</param>
/// <param name="Prefix">The P of "P"00000, which is part of it too.</param>
internal readonly partial record struct NumberFormat(
    bool IsDate,
    int LeastDigits = 0,
    string Prefix = ""
)
{
    private static readonly SearchValues<char> DateLetters = SearchValues.Create("ymdhsYMDHS");

    /// <summary>A format that is known by its number alone (ECMA-376 part 1, 18.8.30).</summary>
    public static NumberFormat BuiltIn(int id)
    {
        var isWestern = id is (>= 14 and <= 22) or 45 or 47;
        var isEastAsian = id is (>= 27 and <= 36) or (>= 50 and <= 58);
        var isThai = id is (>= 71 and <= 78) or 80 or 81;
        return new NumberFormat(IsDate: isWestern || isEastAsian || isThai);
    }

    /// <param name="code">Such as "dd/mm/yyyy;@" or "#,##0.00 [$€-407]".</param>
    public static NumberFormat Parse(string code)
    {
        if (PaddedId().Match(code) is { Success: true } id)
            return new NumberFormat(
                IsDate: false,
                id.Groups["zeros"].Length,
                string.Concat(id.Groups["prefix"].Captures)
            );

        // Some programs leave a unit unquoted, as in "0.00 DM", so letters alone make no date.
        var symbols = Trimmings().Replace(code, "").Split(';')[0].AsSpan();
        var isDate = symbols.ContainsAny(DateLetters) && !symbols.ContainsAny("0#?");
        return new NumberFormat(isDate);
    }

    public string Digits(double number) => Prefix + CellText.Of(number).PadLeft(LeastDigits, '0');

    // Two or more zeros, after any text that is quoted or escaped.
    [GeneratedRegex("""^(?:"(?<prefix>[^"]*)"|\\(?<prefix>.)|(?<prefix>-))*(?<zeros>00+)$""")]
    private static partial Regex PaddedId();

    // Quoted text, a colour or locale in brackets, a character that is escaped or that pads, and
    // the fraction of a second.
    [GeneratedRegex(@"""[^""]*""|\[[^\]]*\]|[\\_*].|(?<=[sS])[.,]0+")]
    private static partial Regex Trimmings();
}
