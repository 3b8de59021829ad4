using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Summaries;
using LapsePipeline.Survival;
using OxyPlot.Axes;

namespace LapsePipeline.Reporting.Panels;

/// <summary>The layout of a chart that gives each risk group or model a row of its own.</summary>
internal static class LabelledRows
{
    public const int Max = 40;

    private const int PixelsAroundRows = 66;
    private const int PixelsPerRow = 22;

    public static int Height(int rows) => PixelsAroundRows + PixelsPerRow * rows;

    /// <summary>
    /// If a label is too long, they all keep only their levels, which tell them apart.
    /// </summary>
    public static LinearAxis Axis(List<GroupSummary> groups)
    {
        static string LevelsOf(string label) =>
            GroupLabel.Parse(label) is { Count: > 0 } levels
                ? string.Join(", ", levels.Values)
                : label;

        var labels = groups.ConvertAll(group => group.RiskGroup);
        var allFit = labels.TrueForAll(label => label.Length <= Chart.LongestLabel);
        return Chart.Labels(allFit ? labels : labels.ConvertAll(LevelsOf));
    }

    /// <summary>One estimate for each group, on that group's row.</summary>
    public static IEnumerable<(double Row, Estimate? Value)> Place(
        IEnumerable<GroupSummary> groups,
        Func<GroupSummary, Estimate?> estimateOf
    ) => groups.Select((group, row) => ((double)row, estimateOf(group)));

    /// <summary>A sentence to add to the explanation, if some groups were left out.</summary>
    public static string Shortened(int groups) =>
        groups > Max ? $" The first {Max} of {groups} groups are drawn." : "";
}
