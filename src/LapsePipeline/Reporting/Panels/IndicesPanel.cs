using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Summaries;
using LapsePipeline.Reporting.Views;
using LapsePipeline.Survival;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Reporting.Panels;

/// <summary>Each risk group's odds of lapse, against the baseline's.</summary>
internal static class IndicesPanel
{
    private const string Title = "Who lapses: indices";
    private const double Headroom = 1.05;

    // The line at 1 is always in view.
    private const double ShortestAxis = 1.2;

    // An upper limit beyond three times its index runs off the chart rather than squeeze the rest.
    private const double FurthestLimit = 3;

    public static Panel? Build(ReportedSegment segment)
    {
        var afterBaseline = segment.Summary.Groups.Skip(1);
        var groups = afterBaseline.Where(group => group.LapseIndex is not null).ToList();
        if (groups.Count == 0)
            return null;

        var chart = Draw([.. groups.Take(LabelledRows.Max)], segment.Summary.IndexMonth);
        return new Panel
        {
            Title = Title,
            Explanation =
                "With 95% limits. Right of the line at 1, a group lapses more than the baseline, "
                + "in which every factor's effect is zero."
                + LabelledRows.Shortened(groups.Count),
            ChartRows = [new ChartRow(chart)],
            FoldedTable = new Table
            {
                Headings = ["Risk group", "Policies", "Index", "Risk score"],
                Rows = groups.ConvertAll(Cells),
            },
        };
    }

    private static Drawing Draw(List<GroupSummary> groups, int? month)
    {
        var furthest = groups.Max(group => Extent(group.LapseIndex));
        var indices = Chart.Scale(
            $"Index: odds of lapse by month {month}, as a multiple of the baseline's",
            "0.0#",
            minimum: 0,
            maximum: Math.Max(ShortestAxis, furthest * Headroom)
        );
        var labels = LabelledRows.Axis(groups);

        var chart = new Chart(Title, indices, labels);
        chart.Rule(at: 1, isUpright: true);
        chart.Points(
            colour: 0,
            LabelledRows.Place(groups, group => group.LapseIndex),
            isAcross: true
        );
        return chart.Draw(Chart.Wide, LabelledRows.Height(groups.Count));
    }

    private static double Extent(Estimate? index) =>
        index is null ? 0 : Math.Min(index.Upper ?? 0, FurthestLimit * index.Value);

    private static string[] Cells(GroupSummary group) =>
        [group.RiskGroup, $"{group.Policies:N0}", Ratio(group.LapseIndex), Ratio(group.RiskScore)];
}
