using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Reporting.Panels;

namespace LapsePipeline.Reporting.FirstScreen;

/// <summary>
/// What a manager can act on: how new business lasts, and when and who lapses.
/// </summary>
internal static class Actions
{
    // A peak among the few oldest policies is not where the lapses are.
    private const double LeastShareOfExposure = 0.02;
    private const int FewestLapses = 30;

    // A newest entry year of a few policies would make its figure swing.
    private const double LeastShareOfYearBefore = 0.25;

    // Three standard errors.
    private const double MarginsForAmounts = 1.5;

    public static List<string> Of(ReportedSegment segment)
    {
        string?[] actions = [Persistency(segment), When(segment), Who(segment), ByAmount(segment)];
        return [.. actions.OfType<string>(), .. Findings.Outlook(segment.Summary)];
    }

    private static string? Persistency(ReportedSegment segment)
    {
        var byCount = segment.Persistency.Where(row =>
            row.Measure == Measure.Count && row.IsByYear()
        );
        var ofFirstMonth = byCount.GroupBy(row => row.Month).MinBy(rows => rows.Key);
        if (ofFirstMonth?.ToList() is not { } years)
            return null;

        if (
            years is [.., var before, var last]
            && last.Policies < LeastShareOfYearBefore * before.Policies
        )
            years.Remove(last);

        var newest = years[^1];
        var comparison = years is [.., var earlier, _]
            ? $" It was {earlier.Persistency.Value:0.0%} for {earlier.EntryPeriod}."
            : "";
        return $"Of {newest.Policies:N0} policies that began in {newest.EntryPeriod}, "
            + $"{newest.Persistency.Value:0.0%} lasted {newest.Month} months.{comparison}";
    }

    private static string? ByAmount(ReportedSegment segment)
    {
        var years = segment.Experience.FindAll(row =>
            row is { RiskGroup: GroupedBook.Baseline, Basis: ExposureConvention.CompletePolicyYear }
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
        var years = segment.Years(ExposureConvention.CompletePolicyYear);
        var exposure = years.Sum(year => year.Exposure);
        var sizeable = years.FindAll(year =>
            year.Exposure >= LeastShareOfExposure * exposure && year.Lapses >= FewestLapses
        );
        if (sizeable.MaxBy(year => year.LapseRate.Value) is not { } peak)
            return null;

        var average = years.Sum(year => year.Lapses) / exposure;
        return new LapseGap("", peak.Lapses, peak.Exposure * average).StandsOut
            ? $"Over the whole study, lapses peak in policy year {peak.Year}, at "
                + $"{peak.LapseRate.Value:0.0%} against "
                + $"{average:0.0%} a year over all policy years."
            : $"Over the whole study, lapses run at {average:0.0%} a year, and no policy year "
                + "stands out.";
    }

    // Each group is set against everyone in the same policy years, so a young one is not blamed.
    private static string? Who(ReportedSegment segment)
    {
        var rates = segment
            .Years(ExposureConvention.CompletePolicyYear)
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

    private static IEnumerable<IGrouping<string, ExperienceRow>> Groups(ReportedSegment segment) =>
        segment
            .Experience.Where(row =>
                row is { Basis: ExposureConvention.CompletePolicyYear, Measure: Measure.Count }
            )
            .Where(row => row.RiskGroup != GroupedBook.Baseline)
            .GroupBy(row => row.RiskGroup);

    private static LapseGap? Widest(IEnumerable<LapseGap?> gaps) =>
        gaps.OfType<LapseGap>().Where(gap => gap.StandsOut).MaxBy(gap => Math.Abs(gap.Excess));
}
