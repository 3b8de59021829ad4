using LapsePipeline.Deriving.Rows;
using LapsePipeline.Results;

namespace LapsePipeline.Operations;

/// <summary>
/// What reproducing a run of an earlier release must allow for. Whoever adds to the results or
/// corrects a figure lists it here, under the version in Directory.Build.props.
/// </summary>
internal static class ResultChanges
{
    private static readonly Version Release11 = new(1, 1, 0);

    private static readonly string[] OfFits =
    [
        "models",
        "coefficients",
        "lifetimes",
        "percentiles",
        "indices",
        "remaining_lifetimes",
        "fitted_rates",
    ];

    public static IReadOnlyList<ResultChange> All { get; } =
    [
        new Addition(
            Release11,
            [
                new("monthly_counts"),
                new("observed_lifetimes"),
                new("calendar_effects"),
                new("track_record"),
                new("assumptions"),
                new("persistency"),
                new("incidence"),
                new("experience")
                {
                    Rows = row => row is ExperienceRow { Basis: YearBasis.CompletePolicyYear },
                },
                new("grouped_counts", "exposed"),
                new("life_table", "exposed"),
                new("lifetimes", "is_contradicted"),
                new("models", "effective_parameters", "selection_aic"),
            ]
        ),
        new Correction(
            Release11,
            "calendar_forecast",
            "Forecasts follow renewals and today's level of lapses, which may move.",
            [new("forecasts"), new("forecast_totals")]
        ),
        new Correction(
            Release11,
            "model_choice",
            "A curve that fits clearly better than every law may be the chosen one.",
            [new("models", "is_chosen")]
        )
        {
            Consequences = [new("experience")],
        },
        new Correction(
            Release11,
            "calendar_experience",
            "Calendar years count their own days, and expect no policy to lapse twice.",
            [
                new("experience")
                {
                    Rows = row => row is ExperienceRow { Basis: YearBasis.CalendarYear },
                },
            ]
        ),
        new Correction(
            Release11,
            "expected_by_month",
            "The model expects part of a policy year at the rates of its own months.",
            [new("experience", "expected_model", "ae_model", "ae_model_lower", "ae_model_upper")]
        ),
        new Correction(
            Release11,
            "credibility",
            "A few lapses get little credibility, however high their rate or large their amounts.",
            [
                new("experience", "credibility"),
                new(
                    "experience",
                    "lapse_rate_lower",
                    "lapse_rate_upper",
                    "ae_reference_lower",
                    "ae_reference_upper"
                )
                {
                    Rows = row => row is ExperienceRow { Measure: Measure.Amount },
                },
            ]
        ),
        new Correction(
            Release11,
            "trend_origin",
            "A trend is fitted however far from 0, and a term crossed with it is tested at its "
                + "middle.",
            [new("tests"), new("models", "status")]
        )
        {
            Concerns = study => (study.Models ?? []).Any(model => model.HasTrend()),
            Consequences = [.. OfFits.Select(table => new TablePart(table))],
        },
    ];

    /// <summary>
    /// Those made since a run's release, such as 1.0.0+40162f6, that concern its study.
    /// </summary>
    public static List<ResultChange> Since(Run run, IEnumerable<ResultChange> changes)
    {
        var number = run.Version.Split('+', '-')[0];
        var study = run.Plan().Study;
        return Version.TryParse(number, out var release)
            ? [.. changes.Where(change => change.Release > release && change.Concerns(study))]
            : [];
    }
}
