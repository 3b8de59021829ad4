using LapsePipeline.Deriving.Rows;
using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Views;
using LapsePipeline.Survival;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Reporting.Panels;

/// <summary>The level of lapses in each calendar month, and where the forecast takes it.</summary>
internal static class CalendarPanel
{
    private const string Title = "The level of lapses over time";
    private const int Height = 280;
    private const double Headroom = 1.08;

    // An upper limit further than this above every estimate runs off the chart.
    private const double FurthestLimit = 2;
    private const double MostTicks = 12;

    public static Panel? Build(ReportedSegment segment)
    {
        var effects = segment.Rows<CalendarEffectRow>();
        if (effects.Count == 0)
            return null;

        var explanation =
            "Each month's lapses as a multiple of an average month's, after allowing for who was "
            + "in force and for how long, with 95% limits. Dashed on grey is the forecast.";
        if (effects.Exists(effect => effect.IsIncomplete))
            explanation +=
                " Hollow points look incomplete, and the forecast does not start from them.";

        return new Panel
        {
            Title = Title,
            Explanation = explanation,
            ChartRows = [new ChartRow(Draw(effects))],
            FoldedTable = new Table
            {
                Headings = ["Month", "Note", "Multiplier"],
                TextColumns = 2,
                Rows = effects.ConvertAll(Cells),
            },
        };
    }

    private static Drawing Draw(List<CalendarEffectRow> effects)
    {
        var highest = effects.Max(effect => effect.Multiplier.Value);
        var highestLimit = effects.Max(effect => effect.Multiplier.Upper) ?? highest;
        var top = Headroom * Math.Min(highestLimit, FurthestLimit * highest);
        var (first, last) = (YearOf(effects[0]), YearOf(effects[^1]));
        var years = Chart.Scale(
            "Calendar year",
            "0",
            Math.Floor(first),
            Math.Ceiling(last),
            Math.Ceiling((last - first) / MostTicks)
        );

        static (double, Estimate?) Point(CalendarEffectRow effect) =>
            (YearOf(effect), effect.Multiplier);

        var lastObserved = effects.Where(effect => !effect.IsForecast).Max(YearOf);
        var chart = new Chart(
            Title,
            years,
            Chart.Scale("Multiple of an average month", "0.0#", 0, top)
        );
        chart.ShadeBeyond(lastObserved);
        chart.Rule(1, isUpright: false);
        chart.Curve(colour: 0, effects.Select(Point), lastObserved);
        chart.Points(
            colour: 1,
            effects.Where(effect => effect.IsIncomplete).Select(Point),
            isHollow: true
        );
        return chart.Draw(Chart.Wide, Height);
    }

    // The middle of the month, so March 2020 is 2020.2.
    private static double YearOf(CalendarEffectRow effect)
    {
        var month = Days.FromIso(effect.Month);
        return month.Year + (month.Month - 0.5) / 12;
    }

    private static string[] Cells(CalendarEffectRow effect)
    {
        var note = effect switch
        {
            { IsForecast: true } => "forecast",
            { IsIncomplete: true } => "looks incomplete",
            _ => "",
        };
        return [effect.Month[..7], note, WithLimits(effect.Multiplier, "0.00")];
    }
}
