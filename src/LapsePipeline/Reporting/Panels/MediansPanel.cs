using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Summaries;
using LapsePipeline.Reporting.Views;
using LapsePipeline.Survival;

namespace LapsePipeline.Reporting.Panels;

/// <summary>Each risk group's median lifetime, and whether it lies within the data.</summary>
internal static class MediansPanel
{
    private const string Title = "How long policies last: medians";
    private const double Headroom = 1.05;

    // An upper limit beyond twice its median runs off the chart rather than squeeze the rest.
    private const double FurthestLimit = 2;

    public static Panel? Build(ReportedSegment segment)
    {
        var groups = segment.Summary.Groups;
        var withMedians = groups.Where(group => group.HasUsableMedian()).ToList();
        if (withMedians.Count == 0)
            return null;

        var lastObserved = segment.Durations.LastObserved;
        var chart = Draw([.. withMedians.Take(LabelledRows.Max)], lastObserved);
        return new Panel
        {
            Title = Title,
            Explanation =
                "With 95% limits, and as if nobody died. "
                + $"Hollow points on grey lie beyond the {lastObserved} months "
                + "observed: they rest on the model's tail, "
                + "and their limits assume that it is right. "
                + "The line below such a point spans the models that fit about as well, if there "
                + "are any."
                + LabelledRows.Shortened(withMedians.Count),
            ChartRows = [new ChartRow(chart)],
            FoldedTable = new Table
            {
                Headings =
                [
                    "Risk group",
                    "Policies",
                    "Lapses",
                    "Median, months",
                    "Range over models",
                    "Note",
                ],
                Rows = [.. groups.Select(Cells)],
            },
        };
    }

    private static Drawing Draw(List<GroupSummary> groups, int lastObserved)
    {
        var furthest = groups.Max(group => Extent(group.MedianMonths));
        var lastMonth = Math.Min(furthest * Headroom, Limits.LongestLifetime);
        var months = Chart.Scale("Median lifetime, months", "#,0.#", 0, lastMonth);
        var labels = LabelledRows.Axis(groups);

        var chart = new Chart(Title, months, labels);
        chart.ShadeBeyond(lastObserved);
        chart.Points(colour: 0, LabelledRows.Place(groups, ObservedMedian), isAcross: true);

        var extrapolated = LabelledRows.Place(groups, ExtrapolatedMedian);
        chart.Points(colour: 0, extrapolated, isAcross: true, isHollow: true);
        chart.Boxes(
            groups.SelectMany((group, row) => RangeLine(group.Range(), row, lastMonth)),
            isOutlined: false
        );
        return chart.Draw(Chart.Wide, LabelledRows.Height(groups.Count));
    }

    // A range that reaches "never" runs off the chart.
    private static Box[] RangeLine(MedianRange? range, int row, double lastMonth) =>
        range is { Models: > 1, Lowest: { } lowest }
            ?
            [
                new Box
                {
                    Left = lowest,
                    Right = range.Highest ?? lastMonth,
                    Bottom = row + 0.24,
                    Top = row + 0.36,
                    Fill = Palette.Colour(1),
                },
            ]
            : [];

    private static double Extent(Estimate? median) =>
        median is null
            ? 0
            : Math.Min(median.Upper ?? double.MaxValue, FurthestLimit * median.Value);

    private static Estimate? ObservedMedian(GroupSummary group) =>
        group.IsExtrapolated == true ? null : group.MedianMonths;

    private static Estimate? ExtrapolatedMedian(GroupSummary group) =>
        group.IsExtrapolated == true ? group.MedianMonths : null;

    private static string[] Cells(GroupSummary group) =>
        [
            group.RiskGroup,
            $"{group.Policies:N0}",
            $"{group.Lapses:N0}",
            group.Median("N1"),
            group.Range()?.Briefly() ?? "",
            Note(group),
        ];

    private static string Note(GroupSummary group) =>
        group switch
        {
            { IsContradicted: true } => "ruled out by its own life table",
            { Reason: { } reason } => reason,
            { IsExtrapolated: true } => "extrapolated",
            _ => "",
        };
}
