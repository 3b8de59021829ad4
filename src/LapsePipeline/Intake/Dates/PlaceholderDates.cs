namespace LapsePipeline.Intake.Dates;

/// <summary>The dates that systems write where they mean "none".</summary>
internal static class PlaceholderDates
{
    public static bool Contains(int year, int month, int day) =>
        (year, month, day) switch
        {
            // The earliest dates of .NET, SQL Server and spreadsheets.
            (1 or 1753 or 1900, 1, 1) => true,
            (1899, 12, 30 or 31) => true,

            // The end of time.
            (9999, _, _) => true,
            (2999 or 4712, 12, 31) => true,
            (3000, 1, 1) => true,
            _ => false,
        };

    /// <summary>
    /// Whether unordered parts are a placeholder whichever of day and month comes first, as
    /// 01/01/1900 and 12/31/9999 are.
    /// </summary>
    public static bool ContainsInAnyOrder(DateText parts)
    {
        var isNewYear = parts is { First: 1, Second: 1, HasShortYear: false };
        var isEarliest = isNewYear && parts.Third is 1 or 1753 or 1900;
        return isEarliest || parts.Third is 2999 or 4712 or 9999;
    }

    /// <summary>
    /// The real day that a placeholder with a two-digit year would be taken for: 31-DEC-99 may be
    /// 9999-12-31, and 01-JAN-00 may be 1900-01-01. Null for any other date.
    /// </summary>
    public static int? LookalikeOf(DateText parts)
    {
        if (!parts.HasShortYear || parts.Shape == DateShape.MonthAlone)
            return null;

        return (parts.First, parts.Second, parts.Third) switch
        {
            (31, 12, 99) or (12, 31, 99) or (99, 12, 31) => Days.Of(1999, 12, 31),
            (1, 1, 0) or (0, 1, 1) => Days.Of(2000, 1, 1),
            _ => null,
        };
    }
}
