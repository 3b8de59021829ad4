namespace LapsePipeline.Foundations;

/// <summary>
/// How a duration without dates is held: as a policy that began on day 0 and ended so many days
/// later, with every month of the average length.
/// </summary>
internal static class Undated
{
    /// <summary>1900-01-01 means "no date" in a file, so no dated policy begins on it.</summary>
    public const int Inception = 0;

    /// <summary>A day well past the longest duration, so that no cut-off shortens one.</summary>
    public const int AfterEveryEnd = 115 * 365;

    public const double DaysInMonth = 365.25 / 12;

    /// <summary>12 months are 365 days. Anything over 12 months is at least 366.</summary>
    public static int DaysIn(double months)
    {
        var wholeMonths = (int)(Math.Floor(months) * DaysInMonth);
        return double.IsInteger(months)
            ? wholeMonths
            : Math.Max(wholeMonths + 1, (int)(months * DaysInMonth));
    }

    /// <summary>The reverse: 365 days are 12 months exactly.</summary>
    public static double MonthsIn(int days)
    {
        var months = days / DaysInMonth;
        var whole = Math.Round(months);
        return DaysIn(whole) == days ? whole : months;
    }

    /// <summary>The policy month, from 0, that a duration ends in: 11 for 12 months.</summary>
    public static int LastMonth(int days) => Math.Max(0, (int)Math.Ceiling(days / DaysInMonth) - 1);
}
