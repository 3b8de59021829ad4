using LapsePipeline.Intake.Dates;

namespace LapsePipeline.Intake.Formats;

/// <summary>
/// Days and seconds since 1970-01-01. A typed file can hold any number of them, far outside the
/// years 1 to 9999.
/// </summary>
internal static class UnixTime
{
    public const long SecondsInDay = 86_400;

    // The calendar repeats itself exactly.
    private const int YearsInCycle = 400;
    private const int DaysInCycle = 146_097;

    // 0001-01-01 in the Julian calendar, which Hive, LibreOffice and older Spark use for it.
    private const int JulianFirstDayNumber = -2;

    private static readonly int EpochDayNumber = DateOnly
        .FromDateTime(DateTime.UnixEpoch)
        .DayNumber;

    public static long DayOf(DateOnly date) => date.DayNumber - EpochDayNumber;

    public static long DayOf(long seconds) => FloorDivide(seconds, SecondsInDay);

    /// <summary>Rounds down before 1970 too, so that 1969-12-31 23:59 stays in its day.</summary>
    public static long FloorDivide(long value, long divisor)
    {
        var quotient = Math.DivRem(value, divisor, out var remainder);
        return remainder < 0 ? quotient - 1 : quotient;
    }

    public static bool IsPlaceholder(long day) =>
        DateOf(day) is { } date && PlaceholderDates.Contains(date.Year, date.Month, date.Day);

    /// <summary>
    /// As yyyy-MM-dd. A year outside 1 to 9999 has a sign, as in +12345-06-07, so that it is a bad
    /// date which the data's owner can recognise.
    /// </summary>
    public static string Iso(long day)
    {
        if (DateOf(day) is { } date)
            return date.ToString("O");

        var dayNumber = day + EpochDayNumber;
        var cycles = FloorDivide(dayNumber, DaysInCycle);
        var inFirstCycle = DateOnly.FromDayNumber((int)(dayNumber - cycles * DaysInCycle));
        var year = inFirstCycle.Year + cycles * YearsInCycle;
        return $"{year:+0000;-0000}-{inFirstCycle:MM-dd}";
    }

    private static DateOnly? DateOf(long day)
    {
        var dayNumber = day + EpochDayNumber;
        if (dayNumber == JulianFirstDayNumber)
            return DateOnly.MinValue;

        var isInCalendar = dayNumber >= 0 && dayNumber <= DateOnly.MaxValue.DayNumber;
        return isInCalendar ? DateOnly.FromDayNumber((int)dayNumber) : null;
    }
}
