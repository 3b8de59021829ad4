using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Panels;
using LapsePipeline.Reporting.Summaries;
using LapsePipeline.Reporting.Views;
using LapsePipeline.Results;
using LapsePipeline.Survival;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Exploring;

/// <summary>The first screen of a run and segment, and its trend over the runs.</summary>
internal static class OverviewScreen
{
    private const string TrendTitle = "The lapse rate over the runs";
    private const int MostRuns = 36;
    private const int Height = 240;

    public static Screen Of(ChosenRun chosen, Address _) =>
        new($"Lapse study at {chosen.Run.CutOff}")
        {
            Fields = chosen.Fields,
            FirstScreen = chosen.Views.FirstScreen(chosen.Results, number: 0),
            Panels =
            [
                .. new[] { RateChangePanel.Build(chosen.Results), Trend(chosen) }.OfType<Panel>(),
            ],
        };

    private static Panel Trend(ChosenRun chosen)
    {
        var runs = chosen.Store.Standing().DistinctBy(run => run.CutOff).Take(MostRuns).Reverse();
        var points = runs.Select(run => PointOf(run, chosen.Store, chosen.Results.Label)).ToList();

        var chart = new Chart(
            TrendTitle,
            Chart.Steps([.. points.Select(point => point.CutOff)], "Cut-off"),
            Chart.Scale("Lapse rate, last 12 months", "0.#%", minimum: 0)
        );
        chart.Points(colour: 0, points.Select((point, place) => ((double)place, point.Rate)));

        static string[] Cells(TrendPoint point) =>
            [
                point.CutOff,
                Number(point.Rate?.Value, "0.0%"),
                WithLimits(point.NextYear?.ExpectedLapses, "N0"),
                point.Lifetime?.Briefly() ?? Unknown,
            ];

        var isDrawn = points.Count(point => point.Rate is not null) > 1;
        return new Panel
        {
            Title = TrendTitle,
            Explanation =
                points.Count > 1
                    ? "The last run of each cut-off, as it was stored."
                    : "Each run at a later cut-off will add a line.",
            ChartRows = isDrawn ? [new ChartRow(chart.Draw(Chart.Wide, Height))] : [],
            OpenTable = new Table
            {
                Headings = ["Cut-off", "Lapse rate", "Lapses ahead, up to a year", "Median months"],
                Rows = points.ConvertAll(Cells),
            },
        };
    }

    private static TrendPoint PointOf(Run run, ResultStore store, string segment)
    {
        var changes = store.Rows<RateChangeRow>(
            run.RunId,
            segment,
            riskGroup: GroupedBook.Baseline
        );
        var forecasts = store.Rows<ForecastTotalRow>(
            run.RunId,
            segment,
            riskGroup: GroupedBook.Baseline
        );
        var hasSegment = store.Rows<ModelRow>(run.RunId, segment).Count > 0;
        return new TrendPoint(
            run.CutOff,
            changes.Find(row => row.Part == RatePart.Current)?.Value,
            forecasts.FindLast(total => total.MonthsAhead <= 12),
            hasSegment ? BookLifetime.Of(store, run.RunId, segment) : null
        );
    }

    private sealed record TrendPoint(
        string CutOff,
        Estimate? Rate,
        ForecastTotalRow? NextYear,
        BookLifetime? Lifetime
    );
}
