using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Views;
using LapsePipeline.Survival;
using OxyPlot;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Reporting.Panels;

/// <summary>The share of policies that lapse in each interval, beside each law's density.</summary>
internal static class HistogramPanel
{
    private const string Title = "When policies lapse";
    private const int Height = 300;
    private const double Headroom = 1.08;

    // A density can be infinite at 0, so its first points do not set the scale.
    private const int TimesNearZero = 3;
    private const double PeakWithoutLaws = 1e-4;

    private static readonly OxyColor BarColour = OxyColor.Parse("#C9CED4");

    public static Panel? Build(ReportedSegment segment)
    {
        var intervals = segment.LifeTable.FindAll(row =>
            row is { RiskGroup: GroupedBook.Baseline, LapseShare: not null }
        );
        if (intervals.Count == 0)
            return null;

        var laws = FittedLaws(segment);
        var chart = Draw(intervals, laws, segment.Durations);
        var names = laws.ConvertAll(law => law.Name);
        return new Panel
        {
            Title = Title,
            Explanation =
                "Bars are the joint histogram of all entry months; lines are each law fitted to "
                + "everyone. Both are as if nobody died. Dashed lines on grey are extrapolated.",
            ChartRows = [new ChartRow(chart) { Legend = Palette.Legend(names) }],
            FoldedTable = new Table
            {
                Headings =
                [
                    "Months",
                    "At risk",
                    "Lapses",
                    "Other exits",
                    "Observed share",
                    .. names,
                ],
                Rows = intervals.ConvertAll(interval => Cells(interval, laws)),
            },
        };
    }

    private static List<FittedLaw> FittedLaws(ReportedSegment segment)
    {
        var fitted = new List<FittedLaw>();
        foreach (var law in segment.StoredModels.Plan.Distributions.Where(law => law.IsParametric))
        {
            if (segment.StoredModels.Overall(segment.Label, law.Name) is { } curve)
                fitted.Add(new FittedLaw(law.Name, curve));
        }

        return fitted;
    }

    private static Drawing Draw(
        List<LifeRow> intervals,
        List<FittedLaw> laws,
        DurationAxis durations
    )
    {
        var bars = intervals.ConvertAll(Bar);
        var laterTimes = durations.Times().Skip(TimesNearZero);
        var densities = laws.SelectMany(law => laterTimes.Select(law.Density));
        var peak = densities.Max(density => density?.Value) ?? PeakWithoutLaws;
        var top = Headroom * Math.Max(bars.Max(bar => bar.Top), peak);

        var shares = Chart.Scale("Share of entrants lapsing, per month", "0.0#%", 0, top);
        var chart = durations.NewChart(Title, shares);
        chart.Boxes(bars);
        foreach (var (colour, law) in laws.Index())
        {
            var points = durations.Times().Select(time => (time, law.Density(time)));
            chart.Curve(colour, points, durations.LastObserved);
        }

        return chart.Draw(Chart.Wide, Height);
    }

    // Intervals differ in length, so it is a bar's area that shows its share.
    private static Box Bar(LifeRow interval) =>
        new()
        {
            Left = interval.FromMonth,
            Right = interval.ToMonth,
            Bottom = 0,
            Top = (interval.LapseShare ?? 0) / (interval.ToMonth - interval.FromMonth),
            Fill = BarColour,
        };

    private static string[] Cells(LifeRow interval, List<FittedLaw> laws) =>
        [
            $"{interval.FromMonth}–{interval.ToMonth}",
            $"{interval.AtRisk:N0}",
            $"{interval.Lapses:N0}",
            $"{interval.OtherExits:N0}",
            Number(interval.LapseShare, "0.00%"),
            .. laws.Select(law => Number(law.ShareIn(interval), "0.00%")),
        ];

    private sealed record FittedLaw(string Name, Evaluator Curve)
    {
        /// <summary>f(t) = S(t) h(t), without limits.</summary>
        public Estimate? Density(double time)
        {
            var density = Curve.Survival(time)?.Value * Curve.Hazard(time)?.Value;
            return density is null ? null : new Estimate(density.Value, Lower: null, Upper: null);
        }

        public double? ShareIn(LifeRow interval) =>
            Curve.Survival(interval.FromMonth)?.Value - Curve.Survival(interval.ToMonth)?.Value;
    }
}
