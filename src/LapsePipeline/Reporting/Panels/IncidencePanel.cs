using LapsePipeline.Deriving.Rows;
using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Views;
using LapsePipeline.Survival;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Reporting.Panels;

/// <summary>
/// The shares that have really lapsed and left otherwise, for a book that has both.
/// </summary>
internal static class IncidencePanel
{
    private const string Title = "What became of the policies";
    private const int Height = 260;

    public static Panel? Build(ReportedSegment segment)
    {
        var months = segment.RowsOfEveryone<IncidenceRow>();
        if (months is not [.., { OtherExits.Value: > 0 } last])
            return null;

        var chart = new Chart(
            Title,
            segment.Durations.ScaleTo(last.Month),
            Chart.Scale("Share of entrants", "0%", 0, 1, step: 0.25)
        );
        chart.Curve(
            colour: 0,
            months.Select(row =>
                ((double)row.Month, (Estimate?)new Estimate(row.InForce, null, null))
            )
        );
        chart.Curve(colour: 1, months.Select(row => ((double)row.Month, (Estimate?)row.Lapsed)));
        chart.Curve(
            colour: 2,
            months.Select(row => ((double)row.Month, (Estimate?)row.OtherExits))
        );
        return new Panel
        {
            Title = Title,
            Explanation =
                "Survival elsewhere is as if nobody died or matured. Here both kinds of exit "
                + "count, "
                + $"and there is no model. In their first {last.Month} months, policies were in "
                + "force "
                + $"for {WithLimits(last.RestrictedMeanMonths, "N1")} months on average.",
            ChartRows =
            [
                new ChartRow(chart.Draw(Chart.Wide, Height))
                {
                    Legend = Palette.Legend(["in force", "lapsed", "other exits"]),
                    StaysOnOnePage = true,
                },
            ],
            FoldedTable = new Table
            {
                Headings = ["Month", "In force", "Lapsed", "Other exits", "Mean months in force"],
                Rows = months.ConvertAll(Cells),
            },
        };
    }

    private static string[] Cells(IncidenceRow row) =>
        [
            $"{row.Month}",
            $"{row.InForce:0.0%}",
            WithLimits(row.Lapsed, "0.0%"),
            WithLimits(row.OtherExits, "0.0%"),
            WithLimits(row.RestrictedMeanMonths, "N1"),
        ];
}
