using System.Globalization;
using LapsePipeline.Intake.Formats;

namespace LapsePipeline.Intake.Numbers;

/// <summary>Reads one file's numbers, with either decimal mark and any usual grouping.</summary>
/// <param name="configured">Input.DecimalSeparator. It settles only values such as 1,234.</param>
/// <param name="otherColumns">Those that hold ids or dates.</param>
internal sealed class NumberReader(
    TableFile file,
    string? configured,
    IReadOnlyCollection<int> otherColumns,
    CancellationToken cancellation
)
{
    private const int LongestNumber = 64;
    private const double Percent = 0.01;

    private readonly char[] _plain = new char[LongestNumber];
    private readonly DecimalMarkSurvey _survey = new(file, otherColumns, cancellation);

    /// <summary>Null unless this is a finite number in its plain form.</summary>
    public static double? Parse(ReadOnlySpan<char> plain)
    {
        var isNumber = double.TryParse(
            plain,
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out var value
        );
        return isNumber && double.IsFinite(value) ? value : null;
    }

    /// <summary>
    /// 35.0 is the same level as 35. Other zeros stay, since a code 1.10 is not 1.1.
    /// </summary>
    public static ReadOnlySpan<char> WithoutZeroFraction(ReadOnlySpan<char> number)
    {
        var point = number.IndexOf('.');
        if (point <= 0)
            return number;

        var fraction = number[(point + 1)..];
        return fraction.ContainsAnyExcept('0') ? number : number[..point];
    }

    /// <summary>
    /// Null if the cell is not a finite number. A currency sign is ignored, and 5% is 0.05.
    /// </summary>
    public double? Value(TableReader row, int field)
    {
        var text = row[field];
        var scale = text.EndsWith('%') ? Percent : 1;
        var plain = Plain(row, field, NumberText.WithoutUnit(text));
        return Parse(plain) * scale;
    }

    /// <summary>
    /// A number with a decimal point, no grouping and no fraction of zeros. Any other text comes
    /// back as it is. Valid until the next call.
    /// </summary>
    /// <param name="text">The cell's text, or the part of it that may be a number.</param>
    public ReadOnlySpan<char> Plain(TableReader row, int field, ReadOnlySpan<char> text)
    {
        if (!MayNeedRewriting(text) || row.IsTyped(field))
            return text;

        var mark = NumberText.MarkOf(text);
        if (mark == DecimalMark.NotNumber)
            return text;

        if (mark == DecimalMark.Ambiguous)
            mark = Settle(row, field);

        var plain = Rewrite(text, decimalMark: mark == DecimalMark.Comma ? ',' : '.');
        return WithoutZeroFraction(plain);
    }

    // A cheap test that spares words and bare digits the regular expressions. Signs and marks
    // sort before the digits, and letters after them.
    private static bool MayNeedRewriting(ReadOnlySpan<char> text)
    {
        if (text.IsEmpty || text.Length > LongestNumber)
            return false;

        var looksNumeric = char.IsAsciiDigit(text[^1]) && text[0] <= '9';
        return looksNumeric && text.ContainsAnyExceptInRange('0', '9');
    }

    private DecimalMark Settle(TableReader row, int field) =>
        configured switch
        {
            null => _survey.MarkFor(row, field),
            "," => DecimalMark.Comma,
            _ => DecimalMark.Point,
        };

    private ReadOnlySpan<char> Rewrite(ReadOnlySpan<char> text, char decimalMark)
    {
        var length = 0;
        foreach (var character in text)
        {
            var isDecimalMark = character == decimalMark;
            if (!isDecimalMark && PartsGroups(character))
                continue;

            _plain[length] = isDecimalMark ? '.' : character;
            length++;
        }

        return _plain.AsSpan(0, length);
    }

    private static bool PartsGroups(char character) =>
        character is ',' or '.' || NumberText.Spacers.Contains(character, StringComparison.Ordinal);
}
