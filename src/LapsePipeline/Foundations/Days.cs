using System.Runtime.CompilerServices;

namespace LapsePipeline.Foundations;

/// <summary>
/// Dates as days since 1900-01-01 and months as months since 1900-01, by table look-up, for the
/// per-policy paths.
/// </summary>
internal static class Days
{
    public const int FirstYear = 1900;
    public const int LastYear = 2199;

    private const int NoSuchDate = -1;

    // Long enough for any anniversary of any date in range.
    private const int YearsInTables = 620;

    // Each of these is built from those above it.
    private static readonly int Epoch = new DateOnly(FirstYear, 1, 1).DayNumber;
    private static readonly int[] MonthStarts = TabulateMonthStarts();
    private static readonly short[] MonthOfDay = TabulateMonthOfDay();

    /// <summary>One more than the last day in range.</summary>
    public static int Count => MonthStarts[12 * (LastYear + 1 - FirstYear)];

    public static int Of(DateOnly date) => date.DayNumber - Epoch;

    /// <summary>−1 if there is no such date in range.</summary>
    public static int Of(int year, int month, int day)
    {
        if (year is < FirstYear or > LastYear || month is < 1 or > 12 || day < 1)
            return NoSuchDate;

        var monthIndex = (year - FirstYear) * 12 + month - 1;
        var date = MonthStarts[monthIndex] + day - 1;
        return date < MonthStarts[monthIndex + 1] ? date : NoSuchDate;
    }

    public static DateOnly ToDate(int day) => DateOnly.FromDayNumber(day + Epoch);

    public static string Iso(int day) => Iso(ToDate(day));

    public static string Iso(this DateOnly date) => date.ToString("yyyy-MM-dd");

    /// <summary>For a date that this program stored.</summary>
    public static DateOnly FromIso(string text) => DateOnly.ParseExact(text, "yyyy-MM-dd");

    /// <summary>Counted from 1900-01, so any day of February 1901 gives 13.</summary>
    public static int Month(int day) => MonthOfDay[day];

    public static int Year(int day) => FirstYear + MonthOfDay[day] / 12;

    public static int MonthStart(int month) => MonthStarts[month];

    /// <summary>The last day of the month that holds a day.</summary>
    public static int EndOfMonth(int day) => MonthStart(Month(day) + 1) - 1;

    public static int NewYearsDay(int year) => MonthStarts[12 * (year - FirstYear)];

    /// <summary>
    /// Always counted from the start and clamped to the month's end: 2022-01-31 gives 02-28, 03-31,
    /// 04-30.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Anniversary(int start, int months)
    {
        var startMonth = MonthOfDay[start];
        var daysIntoMonth = start - MonthStarts[startMonth];

        var month = startMonth + months;
        var monthEnd = MonthStarts[month + 1] - 1;
        return Math.Min(MonthStarts[month] + daysIntoMonth, monthEnd);
    }

    /// <summary>
    /// The number of monthly anniversaries of <paramref name="start"/> on or before
    /// <paramref name="end"/>, which is not earlier.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int MonthsBetween(int start, int end)
    {
        var months = MonthOfDay[end] - MonthOfDay[start];
        return Anniversary(start, months) <= end ? months : months - 1;
    }

    /// <summary>
    /// Periods of <paramref name="months"/> months from the start of one day to the start of
    /// another, the last in part. From 2023-03-01 to 2023-04-16 there are 1.5 periods of a month.
    /// </summary>
    public static double PeriodsBetween(int start, int end, int months)
    {
        var whole = MonthsBetween(start, end) / months;
        var lastOpens = Anniversary(start, whole * months);
        var lastCloses = Anniversary(start, (whole + 1) * months);
        return whole + (double)(end - lastOpens) / (lastCloses - lastOpens);
    }

    /// <summary>
    /// Completed years. Someone born on 29 February has a birthday on 1 March in other years.
    /// </summary>
    public static int Age(int birth, int on) => (Digits(on) - Digits(birth)) / 10_000;

    /// <summary>As the number yyyymmdd.</summary>
    public static int Digits(int day)
    {
        var month = MonthOfDay[day];
        var monthOfYear = month % 12 + 1;
        var dayOfMonth = day - MonthStarts[month] + 1;
        return Year(day) * 10_000 + monthOfYear * 100 + dayOfMonth;
    }

    private static int[] TabulateMonthStarts()
    {
        var starts = new int[12 * YearsInTables];
        for (var month = 0; month < starts.Length; month++)
            starts[month] = Of(new DateOnly(FirstYear + month / 12, month % 12 + 1, 1));
        return starts;
    }

    private static short[] TabulateMonthOfDay()
    {
        var months = new short[MonthStarts[^1]];
        for (var month = 0; month < MonthStarts.Length - 1; month++)
        {
            var length = MonthStarts[month + 1] - MonthStarts[month];
            Array.Fill(months, (short)month, MonthStarts[month], length);
        }

        return months;
    }
}
