using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Views;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Reporting.Panels;

/// <summary>Each year's lapses over those that the model and the reference table expect.</summary>
internal static class ActualAgainstExpectedPanel
{
    private const string Title = "Actual against expected";
    private const int Height = 250;
    private const double MaxTicks = 8;
    private const double Headroom = 1.15;
    private const double LowestTop = 1.5;

    // A year with only a few lapses has limits so wide that they would squeeze the rest.
    private const int FewestLapsesToScale = 5;
    private const int FewestLapsesToDraw = 10;
    private const double TopWithFewLapses = 3;

    // With a reference table, a year's two points stand either side of its tick.
    private const double NudgeInYears = 0.1;

    public static Panel? Build(ReportedSegment segment)
    {
        var years = segment.Experience.FindAll(row => row.RiskGroup == GroupedBook.Baseline);
        if (!years.Exists(year => year.AeModel is not null))
            return null;

        // A young book has no complete years yet, and a run of release 1.0 has none stored.
        var hasComplete = years.Exists(year => year.Basis == ExposureConvention.CompletePolicyYear);
        var leading = hasComplete
            ? ExposureConvention.CompletePolicyYear
            : ExposureConvention.PolicyYear;
        List<ExperienceRow> drawn =
        [
            .. WithoutThinEnd(segment.Years(leading)),
            .. segment.Years(ExposureConvention.CalendarYear),
        ];

        var hasReference = years.Exists(year => year.AeReference is not null);
        var policyYears = Draw(drawn, leading, hasReference);
        var calendarYears = Draw(drawn, ExposureConvention.CalendarYear, hasReference);

        List<string> names = ["against the model"];
        if (hasReference)
            names.Add("against the current basis");

        return new Panel
        {
            Title = Title,
            Explanation =
                "By count, with 95% limits. Above the line, more policies lapsed than were "
                + "expected. "
                + (
                    hasComplete
                        ? "A complete policy year is one that could be observed from start to end."
                        : "Part years are included, so read the last policy year with care."
                ),
            ChartRows =
            [
                new ChartRow(policyYears, calendarYears)
                {
                    Legend = Palette.Legend(names),
                    StaysOnOnePage = true,
                },
            ],
            FoldedTable = Tabulate([.. years.OrderBy(year => year.Basis != leading)]),
        };
    }

    // The oldest few policies would fill the chart with their limits. The table has them.
    private static List<ExperienceRow> WithoutThinEnd(List<ExperienceRow> years)
    {
        var last = years.FindLastIndex(year => year.ExpectedModel >= FewestLapsesToDraw);
        return last < 0 ? years : years[..(last + 1)];
    }

    /// <param name="bothBases">They all set the scale, so that the two charts share it.</param>
    private static Drawing Draw(
        List<ExperienceRow> bothBases,
        ExposureConvention basis,
        bool hasReference
    )
    {
        var years = bothBases.FindAll(year => year.Basis == basis);
        var horizontal = Chart.Scale(
            Words(basis),
            "0",
            minimum: years[0].Year - 0.5,
            maximum: years[^1].Year + 0.5,
            step: Math.Ceiling(years.Count / MaxTicks)
        );
        var ratios = Chart.Scale("Actual lapses over expected", "0%", 0, Top(bothBases));

        var chart = new Chart(Title, horizontal, ratios);
        var nudge = hasReference ? NudgeInYears : 0;
        chart.Rule(at: 1, isUpright: false);
        chart.Points(colour: 0, years.Select(row => (row.Year - nudge, row.AeModel)));
        chart.Points(colour: 1, years.Select(row => (row.Year + nudge, row.AeReference)));
        return chart.Draw(Chart.Half, Height);
    }

    private static double Top(List<ExperienceRow> years)
    {
        var wellObserved = years.FindAll(year => year.Lapses >= FewestLapsesToScale);
        if (wellObserved.Count == 0)
            return TopWithFewLapses;

        var highestLimit = wellObserved.Max(year =>
            Math.Max(year.AeModel?.Upper ?? 0, year.AeReference?.Upper ?? 0)
        );
        return Math.Max(LowestTop, Headroom * highestLimit);
    }

    private static Table Tabulate(List<ExperienceRow> years) =>
        new()
        {
            Headings =
            [
                "Year",
                "By",
                "Exposure",
                "Lapses",
                "Rate",
                "A/E, model",
                "A/E, basis",
                "Credibility",
            ],
            TextColumns = 2,
            Rows = years.ConvertAll(Cells),
        };

    private static string[] Cells(ExperienceRow row) =>
        [
            $"{Words(row.Basis)} {row.Year}",
            Json.Name(row.Measure),
            $"{row.Exposure:N0}",
            $"{row.Lapses:N0}",
            WithLimits(row.LapseRate, "0.0%"),
            Ratio(row.AeModel, "0%"),
            Ratio(row.AeReference, "0%"),
            $"{row.Credibility:0%}",
        ];

    private static string Words(ExposureConvention basis) =>
        basis switch
        {
            ExposureConvention.CompletePolicyYear => "Complete policy year",
            ExposureConvention.PolicyYear => "Policy year",
            _ => "Calendar year",
        };
}
