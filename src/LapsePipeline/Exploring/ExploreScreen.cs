using LapsePipeline.Querying;
using LapsePipeline.Reporting.Views;

namespace LapsePipeline.Exploring;

/// <summary>What the Explore screen plots.</summary>
internal enum Plotted
{
    LapseRate,
    AeAverage,
    AeReference,
    Exposure,
    Lapses,
    Survival,
}

/// <summary>Filters, a grouping, a colour and a figure, as a chart and a table.</summary>
internal sealed class ExploreScreen(
    Address address,
    IQuerySource source,
    ILookup<string, string> levels
)
{
    private const string Title = "Explore";
    private const string FirstGrouping = "policy_year";
    private const string PartYears = "all";
    private const int RowsShown = 500;

    public Screen Build(CancellationToken cancellation) =>
        new Screen(Title) { Fields = [.. Controls(), .. Filters()] }.Filled(screen =>
        {
            var plotted = address.OneOf<Plotted>("show");
            var query = QueryOf(plotted);
            var answer = new Answer(query, source, cancellation);
            var notices = answer.Warnings.Select(warning => warning.Message);
            return answer.Rows.Count == 0
                ? screen with
                {
                    Notices = [answer.WhyEmpty, .. notices],
                }
                : screen with
                {
                    Notices = [.. notices],
                    Panels = [PanelOf(query, answer, plotted)],
                };
        });

    private static Panel PanelOf(Query query, Answer answer, Plotted plotted)
    {
        var chart = new AnswerChart(answer, plotted);
        var conditions = query.Where.Count > 0 ? $" Only {string.Join(" and ", query.Where)}." : "";
        var cut =
            answer.Rows.Count > RowsShown
                ? $" The table shows {RowsShown} of {answer.Rows.Count:N0} rows, and its "
                    + "download has all."
                : "";
        var table = AnswerTable.Of(answer, RowsShown) with
        {
            Download = QueryAddress.Of(query).With("format", "csv").At("/api/query"),
        };
        var isLong = plotted == Plotted.Survival;
        return new Panel
        {
            Title = chart.Title,
            Explanation = $"{answer.Description}{conditions}{chart.Remark}{cut}",
            ChartRows = [chart.Draw()],
            OpenTable = isLong ? null : table,
            FoldedTable = isLong ? table : null,
        };
    }

    // Survival has the policy month along the bottom, so it takes no other policy time.
    private Query QueryOf(Plotted plotted)
    {
        var by = address["by"] ?? FirstGrouping;
        string?[] groupings =
        [
            address["bands"] is { } bands ? $"{by}:{bands}" : by,
            address["colour"] == by ? null : address["colour"],
        ];
        bool IsPolicyTime(string name) =>
            Breakdown.Parse(name).Name is var bare
            && (
                TimeColumn.Named(bare)?.Kind == TimeColumn.Clock.Policy
                || bare == TimeColumn.AttainedAge
            );

        var ofLevels = levels
            .Where(factor => address[$"level.{factor.Key}"] is not null)
            .Select(factor => $"{factor.Key}={address[$"level.{factor.Key}"]}");
        return new Query
        {
            By =
            [
                .. groupings
                    .OfType<string>()
                    .Where(name => plotted != Plotted.Survival || !IsPolicyTime(name)),
            ],
            Where = [.. ofLevels, .. address.All("where")],
            Measure = address.OneOf<Measure>("measure"),
            Kind = plotted == Plotted.Survival ? QueryKind.Survival : QueryKind.Rates,
            HasPartYears = address["years"] == PartYears,
        };
    }

    private IEnumerable<Field> Controls()
    {
        var names = QueryPlan.Names(source).ConvertAll(Choice.Of);
        var offered = Enum.GetValues<Plotted>()
            .Where(plotted =>
                plotted != Plotted.AeReference || source.Study.ReferenceTable is not null
            );

        yield return Field.Among(
            offered.Select(plotted => new Choice(Json.Name(plotted), AnswerChart.NameOf(plotted))),
            "Show",
            "show",
            address["show"]
        );
        yield return Field.Among(names, "Group by", "by", address["by"] ?? FirstGrouping);
        yield return new Field("In bands from", "bands", address["bands"] ?? "")
        {
            Example = "0,30,50",
        };
        yield return Field.Among(
            [new("", "nothing"), .. names],
            "Colour by",
            "colour",
            address["colour"]
        );
        if (source.HasAmounts)
            yield return Field.Among(
                Enum.GetValues<Measure>().Select(measure => Choice.Of(Json.Name(measure))),
                "Measure by",
                "measure",
                address["measure"]
            );
        yield return Field.Among(
            [new("", "complete only"), new(PartYears, "part years too")],
            "Policy years",
            "years",
            address["years"]
        );
    }

    // A list for each factor of the last run, and a box for any other condition.
    private IEnumerable<Field> Filters()
    {
        foreach (var factor in levels)
        {
            var name = $"level.{factor.Key}";
            yield return Field.Among(
                [new("", "any"), .. factor.Select(Choice.Of)],
                factor.Key,
                name,
                address[name]
            );
        }

        foreach (var (place, condition) in address.All("where").Append("").Index())
            yield return new Field(place == 0 ? "Only where" : "And where", "where", condition)
            {
                Example = "entry_year>2015",
            };
    }
}
