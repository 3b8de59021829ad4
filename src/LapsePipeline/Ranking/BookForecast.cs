using LapsePipeline.Deriving;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Settings;

namespace LapsePipeline.Ranking;

/// <summary>The forecast for a whole book, which a ranking's chances are scaled to.</summary>
/// <param name="Share">
/// Of the policies in force, that which will lapse. Null without a forecast.
/// </param>
/// <param name="UnsettledMonths">The last months, whose lapses seem not all to be reported.</param>
internal sealed record BookForecast(double? Share, LapseTiming Timing, int UnsettledMonths)
{
    private const double ShareWhenSettled = 0.95;

    /// <param name="viewpoint">For an earlier cut-off, what was known then.</param>
    public static BookForecast At(
        DateOnly cutOff,
        int months,
        IPolicySource source,
        RunSettings settings,
        Viewpoint? viewpoint,
        CancellationToken cancellation
    )
    {
        var tally = Tally.Count(
            source,
            OfEveryone(settings, months),
            cutOff,
            [],
            cancellation,
            viewpoint
        );
        var book = SegmentHistory
            .FitWholeBook(GroupedBook.CountFrom(tally), withBasis: false, cancellation)
            .Now;
        var total = book.Chosen is { } chosen
            ? new Forecast(book, chosen).Totals(months).FirstOrDefault()
            : null;

        var partlyReported = book.Reporting?.Shares.TakeWhile(share => share < ShareWhenSettled)
            .Count()
            ?? 0;
        return new BookForecast(
            total?.ExpectedLapses.Value / total?.Policies,
            book.Timing,
            Math.Max(book.IncompleteMonths, partlyReported)
        );
    }

    // The study's clock and series, with one curve for everyone.
    private static RunSettings OfEveryone(RunSettings settings, int months)
    {
        var study = new StudySettings
        {
            DurationRule = settings.Study.DurationRule,
            ObservationStart = settings.Study.ObservationStart,
            OtherExitExposure = settings.Study.OtherExitExposure,
            ReportingLagMonths = settings.Study.ReportingLagMonths,
            LeaveOutLastMonths = settings.Study.LeaveOutLastMonths,
            Factors = [],
            Forecast = new ForecastSettings { Months = months },
        };
        return new RunSettings(settings.Input, study, settings.Source, ReferenceRates: null)
        {
            SeriesValues = settings.SeriesValues,
        };
    }
}
