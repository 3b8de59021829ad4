using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Reporting;
using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Panels;
using LapsePipeline.Reporting.Views;
using LapsePipeline.Survival;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Exploring;

/// <summary>Raw rates against the basis, the forecast with its record, and the scenarios.</summary>
internal static class BasisScreen
{
    private const string Title = "Basis and outlook";
    private const string RatesTitle = "Raw rates against the basis";
    private const string GroupName = "group";
    private const int Height = 280;
    private const double Nudge = 0.12;

    private static readonly Func<ReportedSegment, Panel?>[] OfWholeSegment =
    [
        BasisRecordPanel.Build,
        ForecastPanel.Build,
        TrackRecordPanel.Build,
        LateLapsesPanel.Build,
        ProjectionPanel.Build,
        Scenarios,
    ];

    public static Screen Of(ChosenRun chosen, Address address)
    {
        var byGroup = chosen.Results.Rows<AssumptionRow>().ToLookup(row => row.RiskGroup);
        if (byGroup.Count == 0)
            return new Screen(Title)
            {
                Fields = chosen.Fields,
                Notices =
                [
                    "This run has no basis here, since no model could be fitted. "
                        + "The Data screen has its warnings.",
                ],
            };

        // Another run or segment may lack the group that was on show.
        var group =
            address[GroupName] is { } asked && byGroup.Contains(asked)
                ? asked
                : GroupedBook.Baseline;
        var groups = byGroup.Select(rows => new Choice(rows.Key, NameOf(rows.Key)));
        return new Screen(Title)
        {
            Fields = [.. chosen.Fields, Field.Among(groups, "Rates of", GroupName, group)],
            Panels =
            [
                Rates([.. byGroup[group]], group),
                .. OfWholeSegment.Select(build => build(chosen.Results)).OfType<Panel>(),
            ],
        };
    }

    private static string NameOf(string group) =>
        group == GroupedBook.Baseline ? "all policies" : group;

    private static Panel Rates(List<AssumptionRow> years, string group)
    {
        static Estimate? Plain(double? rate) =>
            rate is { } known ? new Estimate(known, null, null) : null;

        var chart = new Chart(
            RatesTitle,
            Chart.Steps([.. years.Select(year => $"{year.PolicyYear}")], "Policy year"),
            Chart.Scale("Lapse rate", "0.#%", minimum: 0)
        );
        chart.Points(
            colour: 0,
            years.Select((year, place) => (place + Nudge, Plain(year.FinalRate)))
        );
        chart.Points(
            colour: 1,
            years.Select((year, place) => (place - Nudge, Plain(year.RawRate)))
        );

        static string[] Cells(AssumptionRow year) =>
            [
                $"{year.PolicyYear}",
                year.Source is { } source ? Json.Name(source) : Unknown,
                Number(year.Exposure, "N0"),
                Number(year.Lapses, "N0"),
                Number(year.RawRate, "0.00%"),
                Number(year.FinalRate, "0.00%"),
            ];

        return new Panel
        {
            Title = RatesTitle,
            Explanation =
                $"For {NameOf(group)}. Exposure and lapses are weighted as the basis weights them.",
            ChartRows =
            [
                new ChartRow(chart.Draw(Chart.Wide, Height))
                {
                    Legend = Palette.Legend(["the basis", "raw rate"]),
                },
            ],
            FoldedTable = new Table
            {
                Headings = ["Policy year", "Source", "Exposure", "Lapses", "Raw rate", "Basis"],
                Rows = years.ConvertAll(Cells),
                TextColumns = 2,
            },
        };
    }

    private static Panel? Scenarios(ReportedSegment segment) =>
        Findings.Outlook(segment.Summary).ToList() is { Count: > 0 } sentences
            ? new Panel
            {
                Title = "Series and scenarios",
                Explanation = string.Join(' ', sentences),
            }
            : null;
}
