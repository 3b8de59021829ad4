using LapsePipeline.Deriving.Rows;
using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Summaries;
using LapsePipeline.Reporting.Views;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Reporting.Panels;

/// <summary>Every model that was tried, and how far each falls behind the best by AIC.</summary>
internal static class ModelComparisonPanel
{
    private const string Title = "Model comparison";
    private const double Headroom = 1.04;

    // As a share of the row's height.
    private const double HalfABar = 0.35;

    public static Panel Build(ReportedSegment segment)
    {
        var table = Tabulate(segment.Summary.Models);
        var comparable = ComparableBestFirst(segment.Summary);
        if (comparable.Count < 2)
            return new Panel { Title = Title, OpenTable = table };

        return new Panel
        {
            Title = Title,
            Explanation =
                "Shorter is better, and a gap above 10 is decisive. Each is judged on the same "
                + "policies and cells, and a law that is about as good as "
                + "another curve is preferred.",
            ChartRows = [new ChartRow(Draw(comparable))],
            FoldedTable = table,
        };
    }

    private static List<ModelRow> ComparableBestFirst(SegmentSummary summary)
    {
        // A run of release 1.0 has only AIC, which compares fits to the same policies.
        bool IsComparable(ModelRow model) =>
            model.SelectionAic is not null
            || (model.Aic is not null && model.Policies == summary.Model?.Policies);

        return [.. summary.Models.Where(IsComparable).OrderBy(AicOf).Take(LabelledRows.Max)];
    }

    private static double? AicOf(ModelRow model) => model.SelectionAic ?? model.Aic;

    private static Drawing Draw(List<ModelRow> bestFirst)
    {
        var lowest = AicOf(bestFirst[0]);
        var gaps = bestFirst.ConvertAll(model => (AicOf(model) - lowest) ?? 0);
        var widestGap = Math.Max(1, gaps.Max() * Headroom);
        var scale = Chart.Scale("AIC above the lowest", "#,0.#", 0, widestGap);

        var chart = new Chart(Title, scale, Chart.Labels(bestFirst.ConvertAll(Label)));
        chart.Boxes(gaps.Select(Bar), isOutlined: false);
        return chart.Draw(Chart.Wide, LabelledRows.Height(bestFirst.Count));
    }

    private static string Label(ModelRow model)
    {
        var name = $"{model.Key.Model}, {model.Key.Distribution}";
        return model.IsChosen ? $"chosen: {name}" : name;
    }

    private static Box Bar(double gap, int row) =>
        new()
        {
            Left = 0,
            Right = gap,
            Bottom = row - HalfABar,
            Top = row + HalfABar,
            Fill = Palette.Colour(0),
        };

    private static Table Tabulate(IEnumerable<ModelRow> models) =>
        new()
        {
            Headings =
            [
                "Model",
                "Distribution",
                "Status",
                "Policies",
                "Parameters",
                "AIC",
                "BIC",
                "AIC of the choice",
                "Discrepancy",
            ],
            TextColumns = 3,
            Rows = [.. models.Select(Cells)],
        };

    private static string[] Cells(ModelRow model) =>
        [
            model.Key.Model,
            model.Key.Distribution,
            Status(model),
            $"{model.Policies:N0}",
            Number(model.Parameters, "0"),
            Number(model.Aic, "N1"),
            Number(model.Bic, "N1"),
            Number(model.SelectionAic, "N1"),
            Number(model.Discrepancy, "0.000"),
        ];

    private static string Status(ModelRow model) =>
        model switch
        {
            { Reason: { } reason } => reason,
            { IsChosen: true } => "chosen",
            { IsBest: true } => "best law for this model",
            _ => "fitted",
        };
}
