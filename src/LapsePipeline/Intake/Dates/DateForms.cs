namespace LapsePipeline.Intake.Dates;

/// <summary>The forms in which dates are written, told apart by their parts' lengths.</summary>
internal static class DateForms
{
    /// <summary>As in 20060914.</summary>
    public const int CompactDigits = 8;

    private const int SerialDigits = 5; // 38974
    private const int CompactMonthDigits = 6; // 200609
    private const int TimestampDigits = 14; // 20060914235959

    // Two ways to write 9999-12-31 as one number.
    private const long AllNines = 99_999_999;
    private const long LastSerial = 2_958_465;

    public static DateText Recognise(ReadOnlySpan<DatePart> parts) =>
        parts.Length switch
        {
            1 => OnePart(parts[0]),
            2 => TwoParts(parts[0], parts[1]),
            3 => ThreeParts(parts[0], parts[1], parts[2]),
            _ => DateText.Unreadable,
        };

    private static DateText OnePart(DatePart part)
    {
        var number = part.Value;
        if (number == 0)
            return DateText.Zero;

        if (number is AllNines or LastSerial)
            return new DateText(DateShape.Settled, 9999, 12, 31);

        return part.Digits switch
        {
            SerialDigits => new DateText(DateShape.Serial, (int)number),
            CompactMonthDigits => CompactMonth((int)number),
            CompactDigits => Compact((int)number),
            TimestampDigits => Compact((int)(number / 1_000_000)),
            _ => DateText.Unreadable,
        };
    }

    private static DateText CompactMonth(int digits) =>
        new(DateShape.MonthAlone, digits / 100, digits % 100, 1);

    // The third pair of digits is a month in 20060914, and a century in 14092006.
    private static DateText Compact(int digits)
    {
        var thirdPair = digits / 100 % 100;
        if (thirdPair <= 12)
            return new DateText(DateShape.Settled, digits / 10_000, thirdPair, digits % 100);

        var firstPair = digits / 1_000_000;
        var secondPair = digits / 10_000 % 100;
        return new DateText(DateShape.Unordered, firstPair, secondPair, digits % 10_000);
    }

    private static DateText TwoParts(DatePart first, DatePart second)
    {
        // 2006-09
        if (first.IsFullYear && second.CouldBeMonth)
            return MonthAlone(year: first, month: second);

        // 09/2006 and Sep-06, but not 09/06
        if ((first.CouldBeMonth && second.IsFullYear) || (first.IsMonthName && second.IsShortYear))
            return MonthAlone(year: second, month: first);

        return DateText.Unreadable;
    }

    private static DateText ThreeParts(DatePart first, DatePart second, DatePart third)
    {
        if (IsZero(first.Value, second.Value, third.Value))
            return DateText.Zero;

        // 2006-09-14
        if (first.IsFullYear && second.CouldBeMonth && third.CouldBeDay)
            return Settled(year: first, month: second, day: third);

        if (!third.CouldBeYear)
            return DateText.Unreadable;

        // 14-Sep-06
        if (first.CouldBeDay && second.IsMonthName)
            return Settled(year: third, month: second, day: first);

        // September 14, 2006
        if (first.IsMonthName && second.CouldBeDay)
            return Settled(year: third, month: first, day: second);

        // 14/09/2006 and 9/14/06
        if (first.CouldBeDay && second.CouldBeDay)
            return Unordered(first, second, third);

        return DateText.Unreadable;
    }

    // A spreadsheet shows 0 as the day before 1 January 1900, in the order of its locale.
    private static bool IsZero(long first, long second, long third) =>
        (first, second, third) switch
        {
            (0, 0, 0) => true,
            (0, 1, 0 or 1900) => true,
            (1, 0, 0 or 1900) => true,
            (1900, 1, 0) => true,
            _ => false,
        };

    private static DateText MonthAlone(DatePart year, DatePart month) =>
        new(DateShape.MonthAlone, (int)year.Value, (int)month.Value, 1, year.IsShortYear);

    private static DateText Settled(DatePart year, DatePart month, DatePart day) =>
        new(DateShape.Settled, (int)year.Value, (int)month.Value, (int)day.Value, year.IsShortYear);

    private static DateText Unordered(DatePart first, DatePart second, DatePart third) =>
        new(
            DateShape.Unordered,
            (int)first.Value,
            (int)second.Value,
            (int)third.Value,
            third.IsShortYear
        );
}
