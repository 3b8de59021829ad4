using System.Text.RegularExpressions;
using LapsePipeline.Intake.Dates;
using LapsePipeline.Intake.Staging;

namespace LapsePipeline.Intake;

/// <summary>The day that an extract describes.</summary>
/// <param name="Source">Where the date comes from, in words.</param>
internal sealed partial record AsAtDate(int Day, string Source, bool IsGuessed = false)
{
    // A date in a name that is further than this from the file's own is some other date.
    private const int MostDaysAfterData = 400;

    /// <summary>From --as-at, else the as-at column, the file's name, or its dates.</summary>
    /// <param name="latest">The latest date that is known to have passed by then.</param>
    public static AsAtDate Of(
        string path,
        DateOnly? given,
        StagedDates dates,
        int latest,
        int today
    )
    {
        if (given is { } date)
            return new AsAtDate(Days.Of(date), "--as-at");
        if (dates.DatedPeriods.Any())
            return new AsAtDate(Math.Min(today, dates.Periods.Max), "its as-at column");

        var named = DateInName(path);
        if (named >= latest && named <= latest + MostDaysAfterData)
            return new AsAtDate(Math.Min(today, named), "its name");

        return new AsAtDate(
            Math.Min(today, Days.EndOfMonth(latest)),
            "the month of its latest date",
            IsGuessed: true
        );
    }

    // Negative if there is none.
    private static int DateInName(string path)
    {
        var match = NamedDate().Match(Path.GetFileName(path));
        if (!match.Success)
            return DateReader.None;

        var year = int.Parse(match.Groups["year"].ValueSpan);
        var month = int.Parse(match.Groups["month"].ValueSpan);
        return match.Groups["day"] is { Success: true } day
            ? Days.Of(year, month, int.Parse(day.ValueSpan))
            : Days.EndOfMonth(Days.Of(year, month, 1));
    }

    // 2024-11-30, 20241130, 2024_11
    [GeneratedRegex(
        "(?<![0-9])(?<year>(19|20)[0-9]{2})[-_.]?(?<month>0[1-9]|1[0-2])"
            + "([-_.]?(?<day>[0-3][0-9]))?(?![0-9])"
    )]
    private static partial Regex NamedDate();
}
