using LapsePipeline.Deriving.Rows;
using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Summaries;
using LapsePipeline.Reporting.Views;
using LapsePipeline.Settings;
using LapsePipeline.Survival;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Reporting.Panels;

/// <summary>The policies in force, run off on the basis and under each stress.</summary>
internal static class ProjectionPanel
{
    private const string Title = "The book run off on the basis";
    private const int Height = 260;
    private const double MaxTicks = 10;

    public static Panel? Build(ReportedSegment segment)
    {
        var scenarios = ScenarioTotals.Of(segment.RowsOfEveryone<ProjectionRow>());
        if (scenarios is not [var onBasis, ..])
            return null;

        var drawn = scenarios.Take(Palette.Size).ToList();
        var settings = segment.StoredModels.Plan.Study.Projection ?? new ProjectionSettings();
        var value = onBasis.PresentValue is null
            ? "Policy years add up those in force at each year's end."
            : "The present value adds up the amount in force at each year's end, discounted "
                + $"at {settings.DiscountRate:0.##%} a year.";

        string[] Cells(ScenarioTotals scenario) =>
            [
                scenario.Name,
                Number(scenario.Years[0].Lapses, "N0"),
                Number(scenario.Years[^1].InForce, "N0"),
                Number(scenario.PresentValue ?? scenario.PolicyYears, "N0"),
                scenario == onBasis ? "" : Number(scenario.ChangeFrom(onBasis), "+0.0%;-0.0%;0.0%"),
            ];

        return new Panel
        {
            Title = Title,
            Explanation =
                $"The {onBasis.Years[0].InForceAtStart:N0} policies in force, with no new "
                + $"business. {value} "
                + "These are volumes, and not capital.",
            ChartRows =
            [
                new ChartRow(Draw(drawn))
                {
                    Legend = Palette.Legend(drawn.Select(scenario => scenario.Name)),
                    StaysOnOnePage = true,
                },
            ],
            FoldedTable = InForceByYear(scenarios),
            OpenTable = new Table
            {
                Headings =
                [
                    "Scenario",
                    "Lapses in the first year",
                    $"In force after {settings.Years} years",
                    onBasis.PresentValue is null ? "Policy years" : "Present value",
                    "Change",
                ],
                Rows = scenarios.ConvertAll(Cells),
            },
        };
    }

    private static Table InForceByYear(List<ScenarioTotals> scenarios)
    {
        string[] Cells(ProjectionRow year) =>
            [
                $"{year.Year}",
                .. scenarios.Select(scenario =>
                    Number(scenario.Years[year.Year - 1].InForce, "N0")
                ),
            ];

        return new Table
        {
            Headings = ["In force after year", .. scenarios.Select(scenario => scenario.Name)],
            Rows = [.. scenarios[0].Years.Select(Cells)],
        };
    }

    private static Drawing Draw(List<ScenarioTotals> scenarios)
    {
        var lastYear = scenarios[0].Years.Count;
        var chart = new Chart(
            Title,
            Chart.Scale(
                "Years after the cut-off",
                "0",
                0,
                lastYear,
                Math.Ceiling(lastYear / MaxTicks)
            ),
            Chart.Scale("Policies in force", "#,0.#", minimum: 0)
        );
        foreach (var (colour, scenario) in scenarios.Index())
        {
            var inForce = scenario
                .Years.Select(year => year.InForce)
                .Prepend(scenario.Years[0].InForceAtStart);
            chart.Curve(
                colour,
                inForce.Select(
                    (policies, year) =>
                        ((double)year, (Estimate?)new Estimate(policies, null, null))
                )
            );
        }
        return chart.Draw(Chart.Wide, Height);
    }
}
