using LapsePipeline.Deriving.Rows;
using LapsePipeline.Reporting.Views;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Reporting.Panels;

/// <summary>The recent months, as reported and as they are expected to end.</summary>
internal static class LateLapsesPanel
{
    public static Panel? Build(ReportedSegment segment)
    {
        var months = segment.Summary.LateLapses;
        if (months.Count == 0)
            return null;

        return new Panel
        {
            Title = "Lapses still to be reported",
            Explanation =
                "The share reported is what earlier months had reached after the same delay. "
                + "The forecast and the first screen use the expected figures.",
            OpenTable = new Table
            {
                Headings = ["Month", "Reported", "Share reported", "Expected in the end"],
                Rows = [.. months.Select(Cells)],
            },
        };
    }

    private static string[] Cells(LateLapseRow month) =>
        [
            month.Month[.."yyyy-MM".Length],
            $"{month.ReportedLapses:N0}",
            $"{month.ShareReported:0.0%}",
            WithLimits(month.ExpectedLapses, "N0"),
        ];
}
