using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Views;
using OxyPlot;

namespace LapsePipeline.Reporting.Panels;

/// <summary>Lapse rates as colours, with a row for each entry period.</summary>
internal static class HeatMapPanel
{
    // The highest 3% of the cells share the brightest colour, so that a few do not dim the rest.
    private const double ShareOfCellsOnScale = 0.97;
    private const double LowestTopRate = 0.01;

    // Thinner rows would be mostly outline.
    private const int MaxOutlinedRows = 40;

    // The legend blends colours 0, 9, … 63.
    private const int ColoursPerLegendStop = 9;
    private static readonly IList<OxyColor> Colours = OxyPalettes.Viridis(64).Colors;

    public static Panel? Build(ReportedSegment segment)
    {
        var rates = CohortRates.Read(segment);
        if (rates.Cells.Count == 0)
            return null;

        var unit = rates.IsYearly ? "year" : "month";
        var title = $"Lapse rate by entry {unit} and duration";
        var periods = rates.Cells.Select(cell => cell.EntryPeriod).Distinct().ToList();
        var topRate = TopRate(rates);

        var months = segment.Durations.ScaleTo(segment.Durations.LastObserved);
        var labels = Chart.Labels(periods, $"Entry {unit}", RowsPerLabel(periods.Count));
        var chart = new Chart(title, months, labels);
        var boxes = rates.Cells.Select(cell =>
            Box(cell, periods.IndexOf(cell.EntryPeriod), topRate)
        );
        chart.Boxes(boxes, isOutlined: periods.Count <= MaxOutlinedRows);
        var drawing = chart.Draw(Chart.Wide, Height(periods.Count));

        return new Panel
        {
            Title = title,
            Explanation =
                "Each cell is an interval's lapse rate, compounded to a year. A row that stands "
                + "out is a poor cohort; a diagonal is a calendar effect.",
            ChartRows = [new ChartRow(drawing) { ColourScale = Legend(topRate) }],
            FoldedTable = Tabulate(rates),
        };
    }

    private static double TopRate(CohortRates rates)
    {
        var ascending = rates.Cells.Select(cell => cell.YearlyRate).Order();
        var highestOnScale = ascending.ElementAt((int)(rates.Cells.Count * ShareOfCellsOnScale));
        return Math.Max(LowestTopRate, highestOnScale);
    }

    private static int RowsPerLabel(int rows) =>
        rows switch
        {
            <= 16 => 1,
            <= 48 => 3,
            _ => 12,
        };

    private static int Height(int rows) => Math.Clamp(70 + 26 * rows, min: 150, max: 440);

    private static Box Box(CohortRates.CohortRate cell, int row, double topRate)
    {
        var brightness = Math.Min(1, cell.YearlyRate / topRate);
        return new Box
        {
            Left = cell.Interval.From,
            Right = cell.Interval.To,
            Bottom = row - 0.5,
            Top = row + 0.5,
            Fill = Colours[(int)((Colours.Count - 1) * brightness)],
        };
    }

    private static ColourScale Legend(double topRate)
    {
        var stops = Colours.Where((_, i) => i % ColoursPerLegendStop == 0);
        return new ColourScale(
            Lowest: "0%",
            Colours: [.. stops.Select(colour => $"#{colour.R:X2}{colour.G:X2}{colour.B:X2}")],
            Highest: $"{topRate:0%} a year or more"
        );
    }

    private static Table Tabulate(CohortRates rates)
    {
        var intervals = rates.Cells.Select(cell => cell.Interval).Distinct();
        var columns = intervals.OrderBy(column => column.From).ThenBy(column => column.To).ToList();

        var rows = new List<string[]>();
        foreach (var period in rates.Cells.GroupBy(cell => cell.EntryPeriod))
        {
            var texts = period.ToDictionary(
                cell => cell.Interval,
                cell => $"{cell.YearlyRate:0.0%}"
            );
            rows.Add([
                period.Key,
                .. columns.Select(column => texts.GetValueOrDefault(column, "")),
            ]);
        }

        return new Table
        {
            Headings = ["Entry", .. columns.Select(column => $"{column.From}–{column.To}")],
            Rows = rows,
        };
    }
}
