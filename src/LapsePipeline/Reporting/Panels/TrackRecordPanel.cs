using LapsePipeline.Deriving.Rows;
using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Views;
using LapsePipeline.Survival;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Reporting.Panels;

/// <summary>The forecast as it would have been at earlier cut-offs, beside what followed.</summary>
internal static class TrackRecordPanel
{
    private const string Title = "Track record";
    private const double Headroom = 1.06;

    // The three marks of a row are set this share of its height apart.
    private const double Nudge = 0.22;
    private const int RowsPerCutOff = 2;

    public static Panel? Build(ReportedSegment segment)
    {
        var record = segment.Summary.TrackRecord;
        if (record.Count == 0)
            return null;

        var legend = Palette.Legend([
            "forecast, with 95% limits",
            "what followed",
            "naive: last year's rate repeats",
        ]);
        return new Panel
        {
            Title = Title,
            Explanation =
                "Each forecast is made afresh from the counts up to its own cut-off. "
                + Findings.TrackRecord(record),
            ChartRows = [new ChartRow(Draw(record)) { Legend = legend }],
            FoldedTable = new Table
            {
                Headings = ["Cut-off", "In force", "Forecast", "Followed", "Naive", "Limits held"],
                Rows = [.. record.Select(Cells)],
            },
        };
    }

    private static Drawing Draw(IReadOnlyList<TrackRecordRow> record)
    {
        var furthest = record
            .SelectMany(row =>
                new[] { row.ExpectedLapses.Upper, row.ActualLapses, row.NaiveLapses }
            )
            .Max();
        var lapses = Chart.Scale(
            $"Lapses in the next {record[0].Months} months",
            "#,0.#",
            0,
            Headroom * Math.Max(1, furthest ?? 0)
        );
        var chart = new Chart(Title, lapses, Chart.Labels([.. record.Select(row => row.CutOff)]));

        void Mark(int colour, Func<TrackRecordRow, Estimate?> pick) =>
            chart.Points(
                colour,
                record.Select((row, place) => (place + (colour - 1) * Nudge, pick(row))),
                isAcross: true
            );

        static Estimate? Plain(double? count) =>
            count is { } value ? new Estimate(value, Lower: null, Upper: null) : null;

        Mark(colour: 0, row => row.ExpectedLapses);
        Mark(colour: 1, row => Plain(row.ActualLapses));
        Mark(colour: 2, row => Plain(row.NaiveLapses));
        return chart.Draw(Chart.Wide, LabelledRows.Height(RowsPerCutOff * record.Count));
    }

    private static string[] Cells(TrackRecordRow row) =>
        [
            row.CutOff,
            $"{row.Policies:N0}",
            WithLimits(row.ExpectedLapses, "N0"),
            $"{row.ActualLapses:N0}",
            Number(row.NaiveLapses, "N0"),
            row.LimitsHeld() ? "yes" : "no",
        ];
}
