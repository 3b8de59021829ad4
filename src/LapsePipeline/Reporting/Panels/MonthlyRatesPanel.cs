using LapsePipeline.Deriving.Rows;
using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Views;
using LapsePipeline.Results;
using LapsePipeline.Survival;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Reporting.Panels;

/// <summary>Each policy month's lapse rate, observed and under the model shown.</summary>
internal static class MonthlyRatesPanel
{
    private const string Title = "Observed and fitted, month by month";
    private const int Height = 280;
    private const double Headroom = 1.1;
    private const double LowestPeak = 1e-3;

    // A rate among a handful of policies does not set the scale.
    private const int FewestAtRiskToScale = 30;

    public static Panel? Build(ReportedSegment segment)
    {
        if (segment.Model is not { } model)
            return null;

        var months = Months(model, segment.Rows<MonthlyCountRow>());
        if (months.Count == 0)
            return null;

        return new Panel
        {
            Title = Title,
            Explanation =
                "Points are the share of the policies in force that lapsed in each month. The line "
                + $"is what {model.Key.Model} ({model.Key.Distribution}) expects of the same "
                + "policies. Renewals show as spikes a year apart.",
            ChartRows = [new ChartRow(Draw(months, segment.Durations))],
            FoldedTable = new Table
            {
                Headings =
                [
                    "Months",
                    "At risk",
                    "Lapses",
                    "Expected",
                    "Observed rate",
                    "Fitted rate",
                ],
                Rows = months.ConvertAll(Cells),
            },
        };
    }

    private static List<Month> Months(StoredModel model, List<MonthlyCountRow> counts)
    {
        var labels = model.GroupsOfPolicies.ToHashSet();
        var months = new SortedDictionary<int, Month>();
        foreach (var count in counts.Where(count => labels.Contains(count.RiskGroup)))
        {
            var row = count.AsLifeTableRow();
            if (row.Exposed <= 0)
                continue;
            if (model.CurveOf(count.RiskGroup).LapseProbability(row.From, row.To) is not { } rate)
                continue;

            var sum = months.GetValueOrDefault(count.FromMonth);
            months[count.FromMonth] = new Month(
                count.FromMonth,
                Exposed: sum.Exposed + row.Exposed,
                Lapses: sum.Lapses + row.Lapses,
                Expected: sum.Expected + row.Exposed * rate.Value
            );
        }

        return [.. months.Values];
    }

    private static Drawing Draw(List<Month> months, DurationAxis durations)
    {
        var wellObserved = months.Where(month => month.Exposed >= FewestAtRiskToScale);
        var peak = wellObserved
            .Select(month => Math.Max(month.Observed, month.Fitted))
            .Append(LowestPeak)
            .Max();
        var rates = Chart.Scale("Lapse rate, per month", "0.0#%", 0, peak * Headroom);

        static Estimate? Plain(double rate) => new(rate, Lower: null, Upper: null);

        var chart = new Chart(Title, durations.ScaleTo(months[^1].From + 1), rates);
        chart.Points(
            colour: 1,
            months.Select(month => (month.Middle, Plain(month.Observed))),
            isSmall: true
        );
        chart.Curve(colour: 0, months.Select(month => (month.Middle, Plain(month.Fitted))));
        return chart.Draw(Chart.Wide, Height);
    }

    private static string[] Cells(Month month) =>
        [
            $"{month.From}–{month.From + 1}",
            Number(month.Exposed, "N0"),
            Number(month.Lapses, "N0"),
            Number(month.Expected, "N1"),
            Number(month.Observed, "0.00%"),
            Number(month.Fitted, "0.00%"),
        ];

    private readonly record struct Month(int From, double Exposed, double Lapses, double Expected)
    {
        public double Middle => From + 0.5;

        public double Observed => Lapses / Exposed;

        public double Fitted => Expected / Exposed;
    }
}
