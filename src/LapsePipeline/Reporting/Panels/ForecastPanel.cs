using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Views;
using LapsePipeline.Survival;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Reporting.Panels;

/// <summary>The running total of lapses expected among the policies in force.</summary>
internal static class ForecastPanel
{
    private const string Title = "Forecast";
    private const int Height = 240;
    private const double MaxTicks = 12;

    public static Panel? Build(ReportedSegment segment)
    {
        var totals = segment.Rows<ForecastTotalRow>();
        var everyone = totals.FindAll(row => row.RiskGroup == GroupedBook.Baseline);
        if (everyone.Count == 0)
            return null;

        var last = everyone[^1];
        var groupsAtEnd = totals.Where(row =>
            row.RiskGroup != GroupedBook.Baseline && row.MonthsAhead == last.MonthsAhead
        );
        var hasCalendar = segment.Rows<CalendarEffectRow>().Count > 0;
        var level = hasCalendar
            ? "and for the level of lapses to move as it has before"
            : "not for a change in behaviour";
        return new Panel
        {
            Title = Title,
            Explanation =
                $"For the {last.Policies:N0} policies in force at the cut-off, by "
                + $"{last.Key.Model} ({last.Key.Distribution}). The band allows for chance and "
                + $"for error in the parameters, {level}.",
            ChartRows = [new ChartRow(Draw(everyone))],
            FoldedTable = new Table
            {
                Headings =
                [
                    "Risk group",
                    "Months ahead",
                    "In force",
                    "Expected lapses",
                    "Expected amount",
                ],
                Rows = [.. everyone.Concat(groupsAtEnd).Select(Cells)],
            },
        };
    }

    private static Drawing Draw(List<ForecastTotalRow> totals)
    {
        var lastMonth = totals[^1].MonthsAhead;
        var monthsPerTick = Math.Ceiling(lastMonth / MaxTicks);
        var months = Chart.Scale("Months after the cut-off", "0", 0, lastMonth, monthsPerTick);
        var lapses = Chart.Scale("Expected lapses, running total", "#,0.#", minimum: 0);

        var noneYet = new Estimate(0, Lower: 0, Upper: 0);
        List<(double Month, Estimate? Lapses)> points = [(0, noneYet)];
        foreach (var total in totals)
            points.Add((total.MonthsAhead, total.ExpectedLapses));

        var chart = new Chart(Title, months, lapses);
        chart.Curve(colour: 0, points);
        return chart.Draw(Chart.Wide, Height);
    }

    private static string[] Cells(ForecastTotalRow row) =>
        [
            row.RiskGroup == GroupedBook.Baseline ? "all policies" : row.RiskGroup,
            $"{row.MonthsAhead}",
            $"{row.Policies:N0}",
            WithLimits(row.ExpectedLapses, "N0"),
            Number(row.ExpectedAmount, "N0"),
        ];
}
