using System.Buffers;

namespace LapsePipeline.Intake.Dates;

/// <summary>A run of digits in a date, or a month's name, which is a part with no digits.</summary>
internal readonly record struct DatePart(long Value, int Digits)
{
    public bool IsMonthName => Digits == 0;

    public bool CouldBeDay => Digits is 1 or 2;

    public bool CouldBeMonth => Digits <= 2;

    public bool CouldBeYear => IsShortYear || IsFullYear;

    public bool IsShortYear => Digits == 2;

    public bool IsFullYear => Digits == 4;

    public static DatePart MonthName(int month) => new(month, Digits: 0);
}

/// <summary>What the three parts of a <see cref="DateText"/> stand for.</summary>
internal enum DateShape
{
    /// <summary>Anything that is no date, a blank included.</summary>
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

/// <summary>
/// The parts of a date as written, before any decision that depends on the rest of the file.
/// </summary>
internal readonly record struct DateText(
    DateShape Shape,
    int First = 0,
    int Second = 0,
    int Third = 0,
    bool HasShortYear = false
)
{
    private const int MostParts = 3;

    // One more than any form has, so a longer run is unreadable and cannot overflow.
    private const int MostDigits = 15;

    private static readonly SearchValues<char> TimeCharacters = SearchValues.Create(
        "0123456789:.,+- TZUCGMAPamp\u202F"
    );

    public static DateText Unreadable => new(DateShape.Unreadable);

    public static DateText Zero => new(DateShape.Zero);

    public static DateText Split(ReadOnlySpan<char> text) => Split(text, out _);

    /// <param name="time">What follows the date, such as "T22:00:00Z".</param>
    public static DateText Split(ReadOnlySpan<char> text, out ReadOnlySpan<char> time)
    {
        time = [];
        text = WithoutFraction(text);
        if (IsEmptyMask(text))
            return Zero;

        Span<DatePart> parts = stackalloc DatePart[MostParts];
        var count = 0;
        var rest = text;
        while (!rest.IsEmpty && !IsWholeDate(parts[..count]))
        {
            if (char.IsAsciiDigit(rest[0]))
            {
                var number = LeadingNumber(rest);
                rest = rest[number.Digits..];
                parts[count] = number;
                count++;
            }
            else if (char.IsLetter(rest[0]))
            {
                var word = LeadingWord(rest);
                rest = rest[word.Length..];
                if (!DateWords.TryFind(word, out var month))
                    return IsInfinity(text) ? Zero : Unreadable;
                if (month == DateWords.Filler)
                    continue;

                parts[count] = DatePart.MonthName(month);
                count++;
            }
            else if (IsSeparator(rest[0]) && rest.Length < text.Length)
            {
                rest = rest[1..];
            }
            else
            {
                return IsMidnightAlone(text) || IsInfinity(text) ? Zero : Unreadable;
            }
        }

        // In 20060914235959Z the time runs on from the date.
        var isRunOn = parts[..count] is [{ Digits: > DateForms.CompactDigits }];
        time = isRunOn ? text[DateForms.CompactDigits..] : rest;
        return rest.IsEmpty || IsTime(rest) ? DateForms.Recognise(parts[..count]) : Unreadable;
    }

    // A serial may carry the time of day, as in 38974.75. And 20060914.0 was held as a float.
    private static ReadOnlySpan<char> WithoutFraction(ReadOnlySpan<char> text)
    {
        var hasMarkAfterFive = text is [>= '0' and <= '9', _, _, _, _, '.' or ',', ..];
        if (hasMarkAfterFive && IsDigits(text[..5]) && IsDigits(text[6..]))
            return text[..5];

        return text.EndsWith(".0") && IsDigits(text[..^2]) ? text[..^2] : text;
    }

    // The ends of time in PostgreSQL and DuckDB, which are no more real than 9999-12-31.
    private static bool IsInfinity(ReadOnlySpan<char> text) =>
        text.TrimStart("+-").Equals("infinity", StringComparison.OrdinalIgnoreCase);

    private static bool IsDigits(ReadOnlySpan<char> text) =>
        !text.ContainsAnyExceptInRange('0', '9');

    // An entry form's "  /  /    " with nothing filled in.
    private static bool IsEmptyMask(ReadOnlySpan<char> text) =>
        text is ['/' or '.', .., '/' or '.'] && !text.ContainsAnyExcept('/', '.', ' ');

    private static bool IsWholeDate(ReadOnlySpan<DatePart> parts) =>
        parts.Length == MostParts || parts is [{ Digits: >= DateForms.CompactDigits }];

    private static DatePart LeadingNumber(ReadOnlySpan<char> text)
    {
        var value = 0L;
        var digits = 0;
        while (digits < text.Length && digits < MostDigits && char.IsAsciiDigit(text[digits]))
        {
            value = value * 10 + text[digits] - '0';
            digits++;
        }

        return new DatePart(value, digits);
    }

    private static ReadOnlySpan<char> LeadingWord(ReadOnlySpan<char> text)
    {
        var length = 0;
        while (length < text.Length && char.IsLetter(text[length]))
            length++;

        return text[..length];
    }

    private static bool IsSeparator(char character) =>
        character is '-' or '/' or '.' or ',' or ' ' or '\u00A0';

    // A zero in a cell that is formatted as a time.
    private static bool IsMidnightAlone(ReadOnlySpan<char> text) =>
        text is "00:00:00" or "0:00:00" or "00:00";

    // Such as "T235959", " 11:59 PM" or "-23.59.59". After a space, a comma or a colon, only a
    // colon tells a time from some other number.
    private static bool IsTime(ReadOnlySpan<char> rest)
    {
        if (rest is "Z")
            return true;

        if (rest.Length < " 0:00".Length || rest.ContainsAnyExcept(TimeCharacters))
            return false;

        return rest[0] switch
        {
            'T' or '-' => true,
            ' ' or ',' or ':' => rest.Contains(':'),
            _ => false,
        };
    }
}
