using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Formats;
using LapsePipeline.Intake.Numbers;
using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Statuses;

/// <summary>Turns a time in force into the day on which it ends.</summary>
internal sealed class DurationReader(ExtractLayout layout, DurationUnit unit, NumberReader numbers)
{
    private const double LongestYears = 110;

    public static double DaysIn(DurationUnit unit) =>
        unit switch
        {
            DurationUnit.Days => 1,
            DurationUnit.Weeks => 7,
            DurationUnit.Months => Undated.DaysInMonth,
            DurationUnit.Quarters => 3 * Undated.DaysInMonth,
            _ => 12 * Undated.DaysInMonth,
        };

    /// <summary>Null unless the duration is a number from 0 to 110 years.</summary>
    public int? EndOf(TableReader row, int inception)
    {
        var longest = LongestYears * DaysIn(DurationUnit.Years) / DaysIn(unit);
        if (numbers.Value(row, layout.Duration) is not { } length || length < 0 || length > longest)
            return null;

        var end = unit switch
        {
            DurationUnit.Months => AfterMonths(inception, length),
            DurationUnit.Quarters => AfterMonths(inception, 3 * length),
            DurationUnit.Years => AfterMonths(inception, 12 * length),
            _ => inception + (int)Math.Ceiling(length * DaysIn(unit)),
        };
        return end < Days.Count ? end : null;
    }

    // With dates, whole months end on an anniversary.
    private int AfterMonths(int inception, double months)
    {
        if (!layout.HasDates)
            return Undated.DaysIn(months);
        if (inception + (months + 2) * Undated.DaysInMonth >= Days.Count)
            return Days.Count;

        var wholeMonths = (int)months;
        var opened = Days.Anniversary(inception, wholeMonths);
        var daysInMonth = Days.Anniversary(inception, wholeMonths + 1) - opened;
        return opened + (int)Math.Round((months - wholeMonths) * daysInMonth);
    }
}
