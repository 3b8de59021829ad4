namespace LapsePipeline.Foundations;

/// <summary>
/// Dates that are written as a count of days, which each program starts in its own year.
/// </summary>
internal static class DayNumbers
{
    public const int Excel = 1900;

    /// <summary>No book that is still studied ended before this.</summary>
    public const int FirstLikelyYear = 1970;

    /// <summary>Excel's, Excel's on old Macs, SAS's and Stata's, and Unix's.</summary>
    public static readonly int[] Origins = [Excel, 1904, 1960, 1970];

    // Excel starts at 1, and has a 29 February 1900.
    private const int ExcelsNumberOfFirstDay = 2;

    /// <summary>As <see cref="Days"/> counts it. It may lie outside the calendar.</summary>
    public static int DayOf(int number, int origin) =>
        origin == Excel ? number - ExcelsNumberOfFirstDay : number + Days.Of(origin, 1, 1);
}
