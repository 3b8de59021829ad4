using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Reporting.Views;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Reporting.Panels;

/// <summary>This run's figures against what the previous run expected.</summary>
internal static class DriftPanel
{
    private const string Title = "What changed since the previous cut-off";

    public static Panel Build(ReportedSegment segment)
    {
        var rows = segment.Rows<DriftRow>();
        if (rows.Count == 0)
            return new Panel
            {
                Title = Title,
                Explanation = "There is no earlier run to compare with.",
            };

        var flagged = rows.Count(row => row.IsFlagged);
        var notable = rows.FindAll(row => row.IsFlagged || row.RiskGroup == GroupedBook.Baseline);
        return new Panel
        {
            Title = Title,
            Explanation =
                $"Against run {rows[0].PreviousRunId}: "
                + $"{flagged} of {rows.Count} figures moved materially.",
            OpenTable = Tabulate(notable),
            FoldedTable = Tabulate(rows),
        };
    }

    private static Table Tabulate(List<DriftRow> rows) =>
        new()
        {
            Headings = ["Risk group", "Figure", "Expected", "Actual", "Change", "Flagged"],
            TextColumns = 2,
            Rows = rows.ConvertAll(Cells),
        };

    private static string[] Cells(DriftRow row)
    {
        var (figure, format) = Describe(row);
        Func<double?, string, string> show =
            row.Measure == DriftMeasure.MedianMonths ? Months : Number;
        return
        [
            row.RiskGroup,
            figure,
            show(row.Expected, format),
            show(row.Actual, format),
            Number(row.Change, "+0.0%;−0.0%;0.0%"),
            row.IsFlagged ? "yes" : "",
        ];
    }

    private static (string Figure, string Format) Describe(DriftRow row) =>
        row.Measure switch
        {
            DriftMeasure.Lapses => ($"Lapses in {row.Months} month(s)", "N0"),
            DriftMeasure.MedianMonths => ("Median, months", "N1"),
            _ => ($"Index at month {row.Months}", "0.00"),
        };
}
