namespace LapsePipeline.Survival;

/// <summary>What a book's last year or two say of the next, apart from the level of lapses.</summary>
internal sealed class RecentBook(CalendarTable table)
{
    private const int Year = TimeSteps.MonthsInYear;
    private const int OtherExitMonths = 24;

    // One month's other exits are a one-off if they are so many, and so many times any other's.
    private const double FewestInOneOff = 10;
    private const double LeastShareInOneOff = 0.02;
    private const double OneOffOverNext = 5;

    // The spread of the log hazard of business that is sold in a surge, about that of the book.
    private const double SpreadOfSurge = 0.5;

    /// <summary>Other exits per policy in force per month.</summary>
    public double OtherExitForce { get; } = OtherExitForceOf(table);

    /// <summary>
    /// Of the log of a forecast, where more of the book is in its first year than was a year ago.
    /// Such business may be of another kind, and has hardly been seen.
    /// </summary>
    public double ErrorOfSurge { get; } =
        ShareInFirstYear(table, back: 0) - ShareInFirstYear(table, back: Year) is > 0 and var surge
            ? SpreadOfSurge * surge
            : 0;

    /// <summary>
    /// Of those in force a year ago, the share that has lapsed. Null if there were none.
    /// </summary>
    public double? RateOfLastYear { get; } = RateOfLastYearOf(table);

    private static double OtherExitForceOf(CalendarTable table)
    {
        var months = table
            .Cells()
            .Where(cell => cell.Back < OtherExitMonths)
            .GroupBy(
                cell => cell.Back,
                (_, cells) => cells.Aggregate(default(CalendarCell), (sum, cell) => sum + cell.Cell)
            )
            .OrderByDescending(month => month.OtherExits / month.Exposed)
            .ToList();
        if (months is [var most, var next, ..] && IsOneOff(most, next))
            months.RemoveAt(0);

        var monthsInForce = months.Sum(month => month.Exposed - month.Lapses / 2);
        return monthsInForce > 0 ? months.Sum(month => month.OtherExits) / monthsInForce : 0;
    }

    // A block that was sold says nothing of the deaths to come.
    private static bool IsOneOff(CalendarCell month, CalendarCell next) =>
        month.OtherExits >= FewestInOneOff
        && month.OtherExits / month.Exposed
            > Math.Max(LeastShareInOneOff, OneOffOverNext * next.OtherExits / next.Exposed);

    // NaN if nobody was observed in that month.
    private static double ShareInFirstYear(CalendarTable table, int back)
    {
        var cells = table.Cells().Where(cell => cell.Back == back).ToList();
        var inFirstYear = cells.Where(cell => cell.Month < Year).Sum(cell => cell.Cell.Exposed);
        return inFirstYear / cells.Sum(cell => cell.Cell.Exposed);
    }

    // Month by month, so that a block which arrived or left in the year counts for its own months.
    private static double? RateOfLastYearOf(CalendarTable table)
    {
        var months = new CalendarCell[Year];
        foreach (var (month, back, cell) in table.Cells())
        {
            if (back < Year && month + back >= Year)
                months[back] += cell;
        }

        if (months.Any(month => month.Exposed == 0))
            return null;

        var inForce = 1.0;
        var lapsed = 0.0;
        foreach (var month in months.Reverse())
        {
            lapsed += inForce * month.Lapses / month.Exposed;
            inForce *= Math.Max(0, 1 - (month.Lapses + month.OtherExits) / month.Exposed);
        }

        return lapsed > 0 ? lapsed : null;
    }
}
