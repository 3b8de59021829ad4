using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Reporting.Panels;

namespace LapsePipeline.Reporting.FirstScreen;

/// <summary>
/// What a manager can act on: the basis, when and who lapses, and the latest year.
/// </summary>
internal static class Actions
{
    // A peak among the few oldest policies is not where the lapses are.
    private const double LeastShareOfExposure = 0.02;
    private const int FewestLapses = 30;

    // Three standard errors.
    private const double MarginsForAmounts = 1.5;

    public static List<string> Of(ReportedSegment segment)
    {
        string?[] actions =
        [
            Basis(segment),
            When(segment),
            Who(segment),
            ByAmount(segment),
            Lately(segment),
        ];
        return [.. actions.OfType<string>()];
    }

    private static string? Basis(ReportedSegment segment)
    {
        var years = segment.Years(YearBasis.CompletePolicyYear);
        if (LapseGap.AgainstReference("", years) is not { } overall)
            return null;

        var byYear = years.Select(year =>
            LapseGap.AgainstReference($"in policy year {year.Year}", [year])
        );
        var byGroup = Groups(segment)
            .Select(group => LapseGap.AgainstReference($"for {group.Key}", group));
        var widest = new[] { Widest(byYear), Widest(byGroup) }.OfType<LapseGap>().ToList();
        var details = string.Join(", and ", widest.Select(gap => $"{gap.InWords} it {gap.Name}"));

        if (overall.StandsOut)
        {
            var where = widest.Count > 0 ? $" They are {details}." : "";
            return $"Review the basis: lapses are {overall.InWords} it.{where}";
        }

        if (widest.Count > 0)
            return $"The basis holds in total, but not in its parts: lapses are {details}.";

        // The years that a basis was made from agree with it, and would hide a bad one since.
        var latest = LapseGap.AgainstReference(
            "",
            segment.Years(YearBasis.CalendarYear).TakeLast(1)
        );
        return latest is { StandsOut: true }
            ? $"Review the basis: it fits the study as a whole, "
                + $"but the latest year is {latest.InWords} it."
            : "The basis holds by count: no policy year or group is clearly out of line with it.";
    }

    private static string? ByAmount(ReportedSegment segment)
    {
        var years = segment.Experience.FindAll(row =>
            row is { RiskGroup: GroupedBook.Baseline, Basis: YearBasis.CompletePolicyYear }
        );
        var rates = years
            .Where(year => year.Measure == Measure.Count)
            .ToDictionary(year => year.Year, year => year.LapseRate.Value);
        var byAmount = years.FindAll(year => year.Measure == Measure.Amount);
        if (LapseGap.Against("", byAmount, year => year.Exposure * rates[year.Year]) is not { } gap)
            return null;

        // Each year's limits already allow for unequal amounts.
        var margins = byAmount.Select(year =>
            (year.LapseRate.Upper - year.LapseRate.Lower) / 2 * year.Exposure ?? 0
        );
        var margin = Math.Sqrt(margins.Sum(ofYear => ofYear * ofYear));
        if (!gap.IsMaterial || Math.Abs(gap.Excess) < MarginsForAmounts * margin)
            return null;

        return $"By amount, lapses are {gap.InWords} those by count: "
            + $"{(gap.Excess > 0 ? "large" : "small")} policies lapse more.";
    }

    private static string? When(ReportedSegment segment)
    {
        var years = segment.Years(YearBasis.CompletePolicyYear);
        var exposure = years.Sum(year => year.Exposure);
        var sizeable = years.FindAll(year =>
            year.Exposure >= LeastShareOfExposure * exposure && year.Lapses >= FewestLapses
        );
        if (sizeable.MaxBy(year => year.LapseRate.Value) is not { } peak)
            return null;

        var average = years.Sum(year => year.Lapses) / exposure;
        return new LapseGap("", peak.Lapses, peak.Exposure * average).StandsOut
            ? $"Lapses peak in policy year {peak.Year}, at {peak.LapseRate.Value:0.0%} against "
                + $"{average:0.0%} a year over all policy years."
            : $"Lapses run at {average:0.0%} a year, and no policy year stands out.";
    }

    // Each group is set against everyone in the same policy years, so a young one is not blamed.
    private static string? Who(ReportedSegment segment)
    {
        var rates = segment
            .Years(YearBasis.CompletePolicyYear)
            .ToDictionary(year => year.Year, year => year.LapseRate.Value);
        double? AtEveryonesRate(ExperienceRow year) =>
            year.Exposure * rates.GetValueOrDefault(year.Year);

        var gaps = Groups(segment)
            .Select(group => LapseGap.Against(group.Key, group, AtEveryonesRate));
        if (Widest(gaps.Where(gap => gap?.Excess > 0)) is not { } worst)
            return null;

        return $"Look first at {worst.Name}: it runs {worst.InWords} everyone in the same policy "
            + $"years, which comes to {worst.Excess:N0} more lapses.";
    }

    private static string? Lately(ReportedSegment segment)
    {
        if (segment.Years(YearBasis.CalendarYear) is not [_, .., var last])
            return null;

        var ofBasis = LapseGap.AgainstReference("the basis", [last]);
        var ofModel = LapseGap.Against("this book's average for such policies", [last], year =>
            year.ExpectedModel
        );
        if ((ofBasis ?? ofModel) is not { } gap)
            return null;

        return gap.StandsOut
            ? $"In {last.Year} lapses ran {gap.InWords} {gap.Name}."
            : $"In {last.Year} lapses were in line with {gap.Name}.";
    }

    private static IEnumerable<IGrouping<string, ExperienceRow>> Groups(ReportedSegment segment) =>
        segment
            .Experience.Where(row =>
                row is { Basis: YearBasis.CompletePolicyYear, Measure: Measure.Count }
            )
            .Where(row => row.RiskGroup != GroupedBook.Baseline)
            .GroupBy(row => row.RiskGroup);

    private static LapseGap? Widest(IEnumerable<LapseGap?> gaps) =>
        gaps.OfType<LapseGap>().Where(gap => gap.StandsOut).MaxBy(gap => Math.Abs(gap.Excess));
}
