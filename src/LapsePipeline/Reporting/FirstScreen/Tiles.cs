using LapsePipeline.Deriving.Rows;
using LapsePipeline.Reporting.Panels;
using LapsePipeline.Reporting.Views;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Reporting.FirstScreen;

/// <summary>The few figures by which a manager follows a book.</summary>
internal static class Tiles
{
    // A newest entry year of a few policies would make the headline swing.
    private const double LeastShareOfYearBefore = 0.25;

    public static List<Tile> Of(ReportedSegment segment)
    {
        Tile?[] tiles =
        [
            Forecast(segment),
            Persistency(segment),
            AgainstBasis(segment),
            Median(segment),
        ];
        return [.. tiles.OfType<Tile>()];
    }

    private static Tile? Forecast(ReportedSegment segment)
    {
        if (segment.Summary.Forecast is not { } forecast)
            return null;

        var lapses = forecast.ExpectedLapses;
        return new Tile(
            $"Lapses, next {forecast.MonthsAhead} months",
            $"{lapses.Value:N0}",
            $"{lapses.Value / forecast.Policies:0.0%} of the {forecast.Policies:N0} in force. "
                + $"Likely {Limits(lapses, "N0")}."
        );
    }

    private static Tile? Persistency(ReportedSegment segment)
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
        return new Tile(
            $"{Ordinal(newest.Month)}-month persistency",
            $"{newest.Persistency.Value:0.0%}",
            $"Of {newest.Policies:N0} that began in {newest.EntryPeriod}.{comparison}"
        );
    }

    private static Tile? AgainstBasis(ReportedSegment segment)
    {
        if (
            LapseGap.AgainstReference("", segment.Years(YearBasis.CompletePolicyYear))
            is not { } gap
        )
            return null;

        var lastYear = segment.Years(YearBasis.CalendarYear)[^1];
        var lately = lastYear.AeReference is { } ratio
            ? $" {ratio.Value:0%} in {lastYear.Year}."
            : "";
        return new Tile(
            "Against the basis",
            $"{gap.Ratio:0%}",
            $"{gap.Actual:N0} lapses against {gap.Expected:N0} expected, in complete policy "
                + $"years.{lately}"
        );
    }

    private static Tile? Median(ReportedSegment segment)
    {
        const string Name = "Median lifetime";
        var lifetime = segment.Summary.Lifetime;
        if (lifetime.MedianMonths is { } median)
            return new Tile(
                Name,
                $"{median.Value:N0} months",
                $"Half of all policies lapse within this time{lifetime.IfNobodyDies()}."
            );

        return lifetime.LastMonth is { } last
            ? new Tile(Name, $"over {last:N0} months", lifetime.Sentence())
            : null;
    }
}
