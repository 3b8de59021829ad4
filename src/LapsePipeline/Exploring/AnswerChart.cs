using LapsePipeline.Querying;
using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Panels;
using LapsePipeline.Reporting.Views;
using LapsePipeline.Survival;

namespace LapsePipeline.Exploring;

/// <summary>
/// An answer's first grouping along one axis, and its second in colours. Survival colours both.
/// </summary>
internal sealed class AnswerChart
{
    private const int MostCategories = 40;
    private const int Height = 320;

    // The colours of one place share so much of the room between two places.
    private const double RoomForColours = 0.6;

    // A thin group's limits may run off the chart, where they would flatten all the rest.
    private const double MostHeadroom = 1.5;
    private const double LeastHeadroom = 1.06;

    private readonly Answer _answer;
    private readonly Plotted _plotted;
    private readonly List<string> _places;
    private readonly List<IGrouping<string, AnswerRow>> _colours;

    public AnswerChart(Answer answer, Plotted plotted)
    {
        _answer = answer;
        _plotted = plotted;

        var colours = answer
            .Rows.GroupBy(row => string.Join(", ", row.Labels.Skip(IsSurvival ? 0 : 1)))
            .ToList();
        var places = IsSurvival ? [] : answer.Rows.GroupBy(PlaceOf).ToList();
        _colours = Largest(colours, Palette.Size);
        _places = Largest(places, IsInTime ? int.MaxValue : MostCategories)
            .ConvertAll(place => place.Key);

        var isCut = _colours.Count < colours.Count || _places.Count < places.Count;
        Remark = isCut ? " The chart has the largest groups only." : "";
    }

    public string Title =>
        _answer.By.Count == 0
            ? NameOf(_plotted)
            : $"{NameOf(_plotted)} by {string.Join(" and ", _answer.By)}";

    public string Remark { get; }

    private bool IsSurvival => _plotted == Plotted.Survival;

    private bool IsInTime =>
        _answer.By is [var first, ..]
        && (TimeColumn.Named(first) is not null || first == TimeColumn.AttainedAge);

    public static string NameOf(Plotted plotted) =>
        plotted switch
        {
            Plotted.LapseRate => "Lapse rate",
            Plotted.AeAverage => "A/E on the average",
            Plotted.AeReference => "A/E on the table",
            _ => $"{plotted}",
        };

    public ChartRow Draw() =>
        new(IsSurvival ? Curves() : Points())
        {
            Legend =
                _colours[0].Key.Length > 0
                    ? Palette.Legend(_colours.Select(colour => colour.Key))
                    : null,
        };

    private static string PlaceOf(AnswerRow row) => $"{row.Labels[0]}";

    // In their own order.
    private static List<IGrouping<string, AnswerRow>> Largest(
        List<IGrouping<string, AnswerRow>> groups,
        int most
    )
    {
        static double Exposure(AnswerRow row) =>
            row.Figures is RateFigures rates
                ? rates.Exposure
                : ((SurvivalFigures)row.Figures).Exposed;

        var largest = groups.OrderByDescending(group => group.Sum(Exposure)).Take(most).ToHashSet();
        return groups.FindAll(largest.Contains);
    }

    private Estimate? ValueOf(AnswerRow row)
    {
        var rates = (RateFigures)row.Figures;
        return _plotted switch
        {
            Plotted.LapseRate => rates.LapseRate,
            Plotted.AeAverage => rates.AeAverage,
            Plotted.AeReference => rates.AeReference,
            _ => new Estimate(
                _plotted == Plotted.Exposure ? rates.Exposure : rates.Lapses,
                null,
                null
            ),
        };
    }

    private Drawing Points()
    {
        var placeOf = _places.Index().ToDictionary(place => place.Item, place => place.Index);
        var shown = _colours.ConvertAll(colour =>
            colour.Where(row => placeOf.ContainsKey(PlaceOf(row))).ToList()
        );
        var values = shown
            .SelectMany(rows => rows)
            .Select(ValueOf)
            .OfType<Estimate>()
            .DefaultIfEmpty(new(0, null, null))
            .ToList();
        var highest = Math.Min(
            MostHeadroom * values.Max(value => value.Value),
            LeastHeadroom * values.Max(value => value.Upper ?? value.Value)
        );

        var format = _plotted is Plotted.Exposure or Plotted.Lapses ? "#,0.#" : "0.#%";
        var scale = Chart.Scale(
            NameOf(_plotted),
            format,
            minimum: 0,
            maximum: highest > 0 ? highest : 1
        );
        var chart = IsInTime
            ? new Chart(Title, Chart.Steps(_places, _answer.By[0]), scale)
            : new Chart(Title, scale, Chart.Labels(_places));
        if (_plotted is Plotted.AeAverage or Plotted.AeReference)
            chart.Rule(at: 1, isUpright: !IsInTime);

        foreach (var (colour, rows) in shown.Index())
        {
            var nudge = RoomForColours * (colour - (shown.Count - 1) / 2.0) / shown.Count;
            chart.Points(
                colour,
                rows.Select(row => (placeOf[PlaceOf(row)] + nudge, ValueOf(row))),
                isAcross: !IsInTime
            );
        }

        return chart.Draw(
            Chart.Wide,
            IsInTime ? Height : LabelledRows.Height(_places.Count * (1 + shown.Count / 2))
        );
    }

    private Drawing Curves()
    {
        var lastMonth = _answer.Rows.Max(row => ((SurvivalFigures)row.Figures).Month);
        var step = lastMonth <= 24 ? 3 : 12 * Math.Ceiling(lastMonth / 180.0);
        var chart = new Chart(
            Title,
            Chart.Scale("Months in force", "0", 0, lastMonth, step),
            Chart.Scale("Still in force", "0%", 0, 1)
        );
        foreach (var (colour, rows) in _colours.Index())
        {
            var months = rows.Select(row => (SurvivalFigures)row.Figures)
                .Select(month => ((double)month.Month, month.Survival));
            chart.Curve(colour, months.Prepend((0, new Estimate(1, 1, 1))));
        }

        return chart.Draw(Chart.Wide, Height);
    }
}
