using LapsePipeline.Predicting;
using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Views;
using LapsePipeline.Results;
using LapsePipeline.Survival;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Exploring;

/// <summary>The curve of one kind of policy, from a duration on.</summary>
internal static class CalculatorScreen
{
    private const string Title = "Policy calculator";
    private const string CurveTitle = "The chance that it is still in force";
    private const string DurationName = "duration";
    private const int MonthsAhead = 120;
    private const int Height = 300;

    public static Screen Of(ChosenRun chosen, Address address)
    {
        if (chosen.Results.Model is not { } model)
            return new Screen(Title)
            {
                Fields = chosen.Fields,
                Notices =
                [
                    "No model could be fitted here, so there is no curve. "
                        + "The Data screen has the run's warnings.",
                ],
            };

        var levels = ChosenRun.LevelsOf(chosen.Store, chosen.Run);

        Field FieldOf(string factor)
        {
            var name = $"level.{factor}";
            var level = levels[factor].Contains(address[name])
                ? address[name]
                : levels[factor].First();
            return Field.Among(levels[factor].Select(Choice.Of), factor, name, level);
        }

        var ofFactors = model
            .Plan.Factors.Select(factor => FieldOf(chosen.Views.Models.Plan.FactorNames[factor]))
            .ToList();
        var ofDuration = new Field("Months in force", DurationName, address[DurationName] ?? "0");
        var screen = new Screen(Title) { Fields = [.. chosen.Fields, .. ofFactors, ofDuration] };
        return screen.Filled(empty =>
        {
            var duration = address.Number(DurationName, 0, Foundations.Limits.LongestLifetime) ?? 0;
            var predictor = new Predictor(
                chosen.Store,
                chosen.Run,
                new ModelChoice(chosen.Results.Label),
                months: 12
            );
            var prediction = predictor.Predict(
                ofFactors.ToDictionary(field => field.Label, field => field.Value),
                duration
            );
            return empty with
            {
                Notices = prediction.Note is { } note ? [note] : [],
                Panels = prediction.LapseProbability is null
                    ? []
                    : [FiguresOf(prediction), Curve(model, prediction)],
            };
        });
    }

    private static Panel FiguresOf(Prediction prediction) =>
        new()
        {
            Title = "This policy",
            Explanation =
                $"By {prediction.Key.Model} ({prediction.Key.Distribution}), at the average "
                + "level of the period observed.",
            OpenTable = new Table
            {
                Headings = ["Figure", "Value (95% limits)"],
                Rows =
                [
                    [
                        "Chance of lapse in the next 12 months",
                        WithLimits(prediction.LapseProbability, "0.0%"),
                    ],
                    [
                        "Further months until half have lapsed",
                        prediction.RemainingMedian?.Value > Foundations.Limits.LongestLifetime
                            ? Unknown
                            : WithLimits(prediction.RemainingMedian, "N0"),
                    ],
                    [
                        "Expected years in force, on the basis",
                        Number(prediction.ExpectedYears, "0.0"),
                    ],
                ],
            },
        };

    private static Panel Curve(StoredModel model, Prediction prediction)
    {
        var curve = model.CurveOf(prediction.RiskGroup);
        var from = prediction.DurationMonths;

        Estimate? StayingFor(int months) =>
            months == 0 ? new(1, 1, 1)
            : curve.LapseProbability(from, from + months) is var (lapse, lower, upper)
                ? new Estimate(1 - lapse, 1 - upper, 1 - lower)
            : null;

        var points = Enumerable
            .Range(0, MonthsAhead + 1)
            .Select(months => ((double)months, StayingFor(months)))
            .ToList();
        var chart = new Chart(
            CurveTitle,
            Chart.Scale("Months from now", "0", 0, MonthsAhead, step: 12),
            Chart.Scale("Still in force", "0%", 0, 1)
        );
        chart.Curve(colour: 0, points, lastObserved: model.LastMonth - from);
        return new Panel
        {
            Title = CurveTitle,
            Explanation =
                "If there is no death or other exit, with 95% limits. "
                + "A dashed line lies beyond the data.",
            ChartRows = [new ChartRow(chart.Draw(Chart.Wide, Height))],
            FoldedTable = new Table
            {
                Headings = ["Months from now", "Still in force (95% limits)"],
                Rows =
                [
                    .. Enumerable
                        .Range(1, MonthsAhead / 12)
                        .Select(
                            string[] (year) =>
                                [$"{12 * year}", WithLimits(StayingFor(12 * year), "0.0%")]
                        ),
                ],
            },
        };
    }
}
