using LapsePipeline.Settings;

namespace LapsePipeline.Grouping;

/// <summary>
/// A way to cut a lifetime into intervals: interval j is [boundary j, boundary j + 1).
/// </summary>
internal sealed class Intervals
{
    private readonly int[] _intervalOfMonth;

    /// <param name="boundaries">Ascending from 0.</param>
    private Intervals(int[] boundaries)
    {
        Boundaries = boundaries;
        _intervalOfMonth = [.. Enumerable.Range(0, Limits.Months + 1).Select(Find)];
    }

    public static Intervals Monthly { get; } = Every(1);

    public static Intervals Yearly { get; } = Every(12);

    public int[] Boundaries { get; }

    public static Intervals Every(int months) =>
        new([.. Enumerable.Range(0, Limits.Months / months + 1).Select(i => i * months)]);

    public static Intervals Of(StudySettings study)
    {
        if (study.Boundaries is { } given)
            return new([0, .. given.Where(month => month > 0)]);
        if (study.IntervalMonths is { } months)
            return Every(months);

        var fromSecondYear = Enumerable.Range(2, Limits.Months / 12 - 1).Select(year => year * 12);
        return new([0, 3, 6, 9, 12, 18, .. fromSecondYear]);
    }

    /// <summary>
    /// The interval that holds a month, which is also the number that have closed when that month
    /// opens. Past the last boundary it is the number of intervals.
    /// </summary>
    public int Holding(int month) => _intervalOfMonth[month];

    /// <summary>The first interval that opens with this month or later.</summary>
    public int FirstFrom(int month) => month == 0 ? 0 : Holding(month - 1) + 1;

    private int Find(int month)
    {
        var found = Array.BinarySearch(Boundaries, month);
        return found >= 0 ? found : ~found - 1;
    }
}
