using System.Text.RegularExpressions;
using LapsePipeline.Intake.Dates;

namespace LapsePipeline.Intake.Rates;

/// <summary>
/// The dates of a series: in any form that an extract may have, or as statistical offices write
/// periods.
/// </summary>
internal static partial class SeriesDates
{
    // For two-digit years.
    private const int LatestYear = 2059;

    /// <returns>For each, its first day or a negative number, and the months that it names.</returns>
    public static List<(int Day, int Months)> Read(List<string> texts)
    {
        // In the wrong order, the firsts of twelve months are the first twelve days of January.
        DateOrder[] orders = [DateOrder.DayFirst, DateOrder.MonthFirst];
        return orders
            .Select(order => texts.ConvertAll(text => Read(text, order)))
            .OrderBy(dates => dates.Count(date => date.Day < 0))
            .ThenByDescending(dates =>
                dates.Where(date => date.Day >= 0).DistinctBy(date => Days.Month(date.Day)).Count()
            )
            .First();
    }

    private static (int Day, int Months) Read(string text, DateOrder order)
    {
        if (Period().Match(text) is { Success: true } period)
        {
            int? Part(string name) =>
                period.Groups[name].Success ? int.Parse(period.Groups[name].Value) : null;

            var month = Part("month") ?? 3 * Part("quarter") - 2 ?? 1;
            var months =
                Part("month") is not null ? 1
                : Part("quarter") is not null ? 3
                : 12;
            return (DateReader.Checked(Part("year") ?? 0, month, day: 1), months);
        }

        var parts = DateText.Split(text);
        var day = parts.Shape switch
        {
            DateShape.Settled or DateShape.MonthAlone => DateReader.Resolve(
                parts,
                DateOrder.YearFirst,
                LatestYear
            ),
            DateShape.Unordered => DateReader.Resolve(parts, order, LatestYear),
            DateShape.Serial => DateReader.FromDayNumber($"{parts.First}", DayNumbers.Excel)
                ?? DateReader.Unreadable,
            _ => DateReader.Unreadable,
        };
        return (day, Months: 1);
    }

    // 2024, 2024Q1, 2024-Q1, Q1 2024, 2024M03 and 202403.
    [GeneratedRegex(
        @"^(?:(?<year>(?:19|20)[0-9]{2})(?:[- ]?Q(?<quarter>[1-4])|(?:[- ]?M)?(?<month>0[1-9]|1[0-2]))?|Q(?<quarter>[1-4])[- /](?<year>(?:19|20)[0-9]{2}))$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Period();
}
