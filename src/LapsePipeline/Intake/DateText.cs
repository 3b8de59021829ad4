using System.Buffers;

namespace LapsePipeline.Intake;

internal enum DateShape
{
    Unreadable,

    /// <summary>0, 0000-00-00, 00/01/1900 and the like.</summary>
    Zero,

    /// <summary>First, Second and Third are the year, month and day.</summary>
    Settled,

    /// <summary>Three numbers whose order only the whole file can tell.</summary>
    Unordered,

    /// <summary>First and Second are the year and month.</summary>
    MonthAlone,

    /// <summary>First is a spreadsheet's day number.</summary>
    Serial,
}

/// <summary>The parts of a date as written, before any decision that depends on the rest of the file.</summary>
internal readonly record struct DateText(DateShape Shape, int First = 0, int Second = 0, int Third = 0, bool HasShortYear = false)
{
    private static readonly SearchValues<char> TimeCharacters = SearchValues.Create("0123456789:.,+- TZUCGMAPamp\u202F");

    // English first; then the forms that differ in German, French, Spanish, Italian, Portuguese and Dutch.
    private static readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> Words = new[]
    {
        "monday tuesday wednesday thursday friday saturday sunday mon tue wed thu fri sat sun st nd rd th of de",
        "jan january januar janv janvier ene enero gen gennaio janeiro januari jän",
        "feb february februar févr fév février fevrier febrero febbraio fev fevereiro februari",
        "mar march mär mrz märz mars marzo março mrt maart",
        "apr april avr avril abr abril aprile",
        "may mai mayo mag maggio maio mei",
        "jun june juni juin junio giu giugno junho",
        "jul july juli juil juillet julio lug luglio julho",
        "aug august août aout ago agosto augustus",
        "sep sept september septembre septiembre set settembre setembro",
        "oct october okt oktober octobre octubre ott ottobre out outubro",
        "nov november novembre noviembre novembro",
        "dec december dez dezember déc décembre decembre dic diciembre dicembre dezembro",
    }.SelectMany((names, month) => names.Split(' ').Select(name => (name, month))).ToDictionary(StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();

    public static DateText Split(ReadOnlySpan<char> text)
    {
        if (text is [>= '0' and <= '9', _, _, _, _, '.' or ',', ..] && !text[..5].ContainsAnyExceptInRange('0', '9') && !text[6..].ContainsAnyExceptInRange('0', '9')) text = text[..5];
        if (text.EndsWith(".0") && !text[..^2].ContainsAnyExceptInRange('0', '9')) text = text[..^2];

        if (text is ['/' or '.', .., '/' or '.'] && !text.ContainsAnyExcept('/', '.', ' ')) return new DateText(DateShape.Zero);

        // A month's name is a part with no digits.
        Span<(long Value, int Digits)> parts = stackalloc (long, int)[3];
        var (count, position) = (0, 0);
        while (position < text.Length && count < 3 && !(count == 1 && parts[0].Digits >= 8))
        {
            var start = position;
            if (char.IsAsciiDigit(text[position]))
            {
                var value = 0L;
                for (; position < text.Length && char.IsAsciiDigit(text[position]) && position - start < 15; position++) value = value * 10 + text[position] - '0';
                parts[count++] = (value, position - start);
            }
            else if (char.IsLetter(text[position]))
            {
                while (position < text.Length && char.IsLetter(text[position])) position++;
                if (!Words.TryGetValue(text[start..position], out var month)) return default;
                if (month > 0) parts[count++] = (month, 0);
            }
            else if (start == 0 || !(text[position++] is '-' or '/' or '.' or ',' or ' ' or '\u00A0'))
            {
                return text is "00:00:00" or "0:00:00" or "00:00" ? new DateText(DateShape.Zero) : default;
            }
        }

        return position == text.Length || IsTime(text[position..]) ? Classify(parts[..count]) : default;
    }

    private static DateText Classify(ReadOnlySpan<(long Value, int Digits)> parts)
    {
        static DateText Of(DateShape shape, long first, long second, long third, int yearDigits) => new(shape, (int)first, (int)second, (int)third, yearDigits == 2);
        static DateText Compact(long digits) => digits / 100 % 100 <= 12
            ? Of(DateShape.Settled, digits / 10_000, digits / 100 % 100, digits % 100, 4)
            : Of(DateShape.Unordered, digits / 1_000_000, digits / 10_000 % 100, digits % 10_000, 4);

        return parts switch
        {
            [(0, > 0)] or [(0, _), (0, _), (0, _)] or [(0, _), (1, _), (0 or 1900, _)] or [(1, _), (0, _), (0 or 1900, _)] or [(1900, _), (1, _), (0, _)] => new DateText(DateShape.Zero),
            [(99_999_999 or 2_958_465, _)] => Of(DateShape.Settled, 9999, 12, 31, 4),
            [(var digits, 8)] => Compact(digits),
            [(var digits, 14)] => Compact(digits / 1_000_000),
            [(var digits, 6)] => Of(DateShape.MonthAlone, digits / 100, digits % 100, 1, 4),
            [(var serial, 5)] => Of(DateShape.Serial, serial, 0, 0, 4),
            [(var year, 4), (var month, <= 2)] => Of(DateShape.MonthAlone, year, month, 1, 4),
            [(var month, <= 2), (var year, 4)] => Of(DateShape.MonthAlone, year, month, 1, 4),
            [(var month, 0), (var year, 2)] => Of(DateShape.MonthAlone, year, month, 1, 2),
            [(var year, 4), (var month, <= 2), (var day, 1 or 2)] => Of(DateShape.Settled, year, month, day, 4),
            [(var day, 1 or 2), (var month, 0), (var year, (2 or 4) and var digits)] => Of(DateShape.Settled, year, month, day, digits),
            [(var month, 0), (var day, 1 or 2), (var year, (2 or 4) and var digits)] => Of(DateShape.Settled, year, month, day, digits),
            [(var first, 1 or 2), (var second, 1 or 2), (var third, (2 or 4) and var digits)] => Of(DateShape.Unordered, first, second, third, digits),
            _ => default,
        };
    }

    // The date is taken as written, whatever the time or zone after it.
    private static bool IsTime(ReadOnlySpan<char> rest) =>
        rest is "Z" || (rest[0] is 'T' or ' ' or ':' or ',' or '-' && rest.Length >= 5 && (rest[0] is 'T' or '-' || rest.Contains(':')) && !rest.ContainsAnyExcept(TimeCharacters));
}
