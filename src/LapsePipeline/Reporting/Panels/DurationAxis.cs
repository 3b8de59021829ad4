using LapsePipeline.Deriving.Rows;
using LapsePipeline.Reporting.Charts;
using OxyPlot.Axes;

namespace LapsePipeline.Reporting.Panels;

/// <summary>Months since entry, as every chart of a segment shows them.</summary>
/// <param name="LastObserved">The month at which the last interval ends.</param>
internal sealed record DurationAxis(int LastObserved)
{
    // Curves go on for at least 30% longer than was observed.
    private const double Reach = 1.3;
    private const int StepsInACurve = 48;

    /// <summary>The tick at which curves stop: 60, if 37 months were observed.</summary>
    public double End => Math.Ceiling(LastObserved * Reach / MonthsPerTick) * MonthsPerTick;

    private int MonthsPerTick =>
        LastObserved switch
        {
            <= 12 => 3,
            <= 30 => 6,
            <= 84 => 12,
            <= 170 => 24,
            <= 420 => 60,
            _ => 240,
        };

    public static DurationAxis Of(List<LifeRow> lifeTable) =>
        new(lifeTable.Count == 0 ? 0 : lifeTable.Max(row => row.ToMonth));

    /// <summary>
    /// The months at which a curve is read, from 0. The last one observed is among them, so that
    /// the solid and dashed parts meet.
    /// </summary>
    public IEnumerable<double> Times()
    {
        var steps = Enumerable.Range(0, StepsInACurve + 1);
        var evenlySpaced = steps.Select(step => End * step / StepsInACurve);
        return evenlySpaced.Append(LastObserved).Distinct().Order();
    }

    /// <summary>A chart for curves, shaded where they are extrapolated.</summary>
    public Chart NewChart(string description, Axis vertical)
    {
        var chart = new Chart(description, ScaleTo(End), vertical);
        chart.ShadeBeyond(LastObserved);
        return chart;
    }

    public LinearAxis ScaleTo(double lastMonth) =>
        Chart.Scale("Months since entry", "0", minimum: 0, maximum: lastMonth, step: MonthsPerTick);
}
