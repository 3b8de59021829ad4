using LapsePipeline.Deriving.Rows;
using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Views;
using LapsePipeline.Survival;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Reporting.Panels;

/// <summary>Everyone's yearly lapse rates, against the current basis if there is one.</summary>
internal static class AssumptionsPanel
{
    private const int Height = 260;
    private const int MostYearsDrawn = 25;
    private const double Headroom = 1.3;
    private const double LowestTop = 0.01;

    // A year's points stand either side of its tick.
    private const double NudgeInYears = 0.15;

    public static Panel? Build(ReportedSegment segment)
    {
        var years = segment.RowsOfEveryone<AssumptionRow>();
        if (years.Count == 0)
            return null;

        var hasReference = years[0].ReferenceRate is not null;
        var title = hasReference ? "Assumptions against the current basis" : "Assumptions";
        return new Panel
        {
            Title = title,
            Explanation =
                "The chance of lapse in each policy year, with 95% limits. "
                + (
                    years.Count > MostYearsDrawn
                        ? $"The first {MostYearsDrawn} years are drawn. "
                        : ""
                )
                + "Any hollow points on grey lie beyond the data. "
                + (
                    hasReference
                        ? "The blend leans on the basis where the book has few lapses. "
                        : ""
                )
                + "'lapse export --assumptions FILE' writes these for every group.",
            ChartRows =
            [
                new ChartRow(Draw(title, [.. years.Take(MostYearsDrawn)], hasReference))
                {
                    Legend = hasReference
                        ? Palette.Legend(["this study", "current basis", "blend"])
                        : null,
                    StaysOnOnePage = true,
                },
            ],
            FoldedTable = new Table
            {
                Headings =
                [
                    "Policy year",
                    "Raw rate",
                    "A year ago",
                    "Lapse rate",
                    "Credibility",
                    "Current basis",
                    "Blend",
                    "Note",
                ],
                Rows = years.ConvertAll(Cells),
            },
        };
    }

    private static Drawing Draw(string title, List<AssumptionRow> years, bool hasReference)
    {
        var highest = years.Max(year => Math.Max(year.LapseRate.Value, year.ReferenceRate ?? 0));
        var top = Math.Clamp(Headroom * highest, LowestTop, 1);

        var chart = new Chart(
            title,
            Chart.Scale("Policy year", "0", 0.5, years.Count + 0.5, step: 1),
            Chart.Scale("Lapse rate", "0.#%", 0, top)
        );

        var nudge = hasReference ? NudgeInYears : 0;
        var byReach = years.ToLookup(
            year => year.IsExtrapolated,
            year => (year.PolicyYear - nudge, (Estimate?)year.LapseRate)
        );
        chart.ShadeBeyond(byReach[false].Count() + 0.5);
        chart.Points(colour: 0, byReach[false]);
        chart.Points(colour: 0, byReach[true], isHollow: true);
        chart.Points(
            colour: 1,
            years.Select(year => (year.PolicyYear + nudge, Bare(year.ReferenceRate)))
        );
        chart.Points(
            colour: 2,
            years.Select(year => ((double)year.PolicyYear, Bare(year.BlendedRate)))
        );
        return chart.Draw(Chart.Wide, Height);
    }

    private static Estimate? Bare(double? rate) =>
        rate is { } known ? new Estimate(known, Lower: null, Upper: null) : null;

    private static string[] Cells(AssumptionRow year) =>
        [
            $"{year.PolicyYear}",
            Number(year.RawRate, "0.0%"),
            Number(year.PreviousRate, "0.0%"),
            WithLimits(year.LapseRate, "0.0%"),
            $"{year.Credibility:0%}",
            Number(year.ReferenceRate, "0.0%"),
            Number(year.BlendedRate, "0.0%"),
            NoteOn(year),
        ];

    private static string NoteOn(AssumptionRow year) =>
        year switch
        {
            { Source: RateSource.Ultimate } => "ultimate",
            { Source: RateSource.Overridden } => "overridden",
            { IsExtrapolated: true } => "extrapolated",
            _ => "",
        };
}
