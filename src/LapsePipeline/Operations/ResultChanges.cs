using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Results;

namespace LapsePipeline.Operations;

/// <summary>
/// What reproducing a run of an earlier release must allow for. Whoever adds to the results or
/// corrects a figure lists it here, under the version in Directory.Build.props.
/// </summary>
internal static class ResultChanges
{
    private static readonly Version Release11 = new(1, 1, 0);
    private static readonly Version Release12 = new(1, 2, 0);

    private static readonly string[] OfCurves =
    [
        "lifetimes",
        "percentiles",
        "indices",
        "remaining_lifetimes",
        "fitted_rates",
    ];

    private static readonly string[] OfFits = ["models", "coefficients", .. OfCurves];

    // Their groups are the chosen model's, or a summary keeps them for it alone.
    private static readonly string[] OfChosenModel =
    [
        "experience",
        "persistency",
        "tests",
        "monthly_counts",
        "observed_lifetimes",
        "incidence",
    ];

    private static readonly string[] OfForecast =
    [
        "expected_lapses",
        "expected_lapses_lower",
        "expected_lapses_upper",
        "std_error",
        "expected_amount",
    ];

    private static readonly string[] ByModel =
    [
        "expected_model",
        "ae_model",
        "ae_model_lower",
        "ae_model_upper",
    ];

    private static readonly TablePart CalendarYearsByReference = new(
        "experience",
        "expected_reference",
        "ae_reference",
        "ae_reference_lower",
        "ae_reference_upper"
    )
    {
        Rows = row => row is ExperienceRow { Basis: ExposureConvention.CalendarYear },
    };

    public static IReadOnlyList<ResultChange> All { get; } = [.. InRelease11(), .. InRelease12()];

    /// <summary>
    /// Those made since a run's release that concern its study.
    /// </summary>
    public static List<ResultChange> Since(Run run, IEnumerable<ResultChange> changes)
    {
        var study = run.Plan();
        return run.Release() is { } release
            ? [.. changes.Where(change => change.Release > release && change.Concerns(study))]
            : [];
    }

    private static ResultChange[] InRelease11() =>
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
                        Rows = row =>
                            row is ExperienceRow { Basis: ExposureConvention.CompletePolicyYear },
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
                        Rows = row =>
                            row is ExperienceRow { Basis: ExposureConvention.CalendarYear },
                    },
                ]
            ),
            new Correction(
                Release11,
                "expected_by_month",
                "The model expects part of a policy year at the rates of its own months.",
                [new("experience", ByModel)]
            ),
            new Correction(
                Release11,
                "credibility",
                "A few lapses get little credibility, however high "
                    + "their rate or large their amounts.",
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
                Concerns = study => (study.Study.Models ?? []).Any(model => model.HasTrend()),
                Consequences = [.. OfFits.Select(table => new TablePart(table))],
            },
        ];

    private static ResultChange[] InRelease12() =>
        [
            new Addition(
                Release12,
                [
                    new("basis_record"),
                    new("projections"),
                    new("rate_changes"),
                    new("late_lapses"),
                    new("experience_cells"),
                    new("series_effects"),
                    new("forecast_scenarios"),
                    new(
                        "assumptions",
                        "exposure",
                        "lapses",
                        "raw_rate",
                        "source",
                        "model_rate",
                        "smoothed_rate",
                        "previous_rate"
                    ),
                ]
            ),
            new Correction(
                Release12,
                "renewal_timing",
                "Lapses are expected on an anniversary only in the months "
                    + "of the year that have them there.",
                [new("experience", ByModel), CalendarYearsByReference]
            ),
            new Correction(
                Release12,
                "level_adjustment",
                "An assumption is scaled only where the model misses "
                    + "a complete year beyond chance.",
                [
                    new(
                        "assumptions",
                        "lapse_rate",
                        "lapse_rate_lower",
                        "lapse_rate_upper",
                        "blended_rate",
                        "level_adjustment"
                    ),
                ]
            )
            {
                Concerns = HasFlexible,
            },
            new Correction(
                Release12,
                "mix_of_groups",
                "Where a group's data ends, its mix goes on from the last year observed.",
                [
                    new(
                        "assumptions",
                        "lapse_rate",
                        "lapse_rate_lower",
                        "lapse_rate_upper",
                        "reference_rate",
                        "blended_rate"
                    ),
                ]
            ),
            new Correction(
                Release12,
                "flexible_tail",
                "A flexible curve goes on from each group's last months with enough lapses.",
                [
                    new(
                        "models",
                        "parameters",
                        "log_likelihood",
                        "aic",
                        "bic",
                        "deviance",
                        "deviance_df",
                        "effective_parameters",
                        "selection_aic"
                    )
                    {
                        Rows = IsOfFlexible,
                    },
                    .. OfCurves.Select(table => new TablePart(table) { Rows = IsOfFlexible }),
                    new("track_record"),
                ]
            )
            {
                Concerns = HasFlexible,
                Consequences =
                [
                    new("assumptions"),
                    new("calendar_effects"),
                    new("forecasts"),
                    new("forecast_totals"),
                ],
            },
            new Correction(
                Release12,
                "choice_with_tail",
                "With its new tail, a flexible fit may win or lose a close choice of model.",
                [new("models", "is_chosen")]
            )
            {
                Concerns = HasFlexible,
                Consequences =
                [
                    .. OfChosenModel.Concat(OfCurves).Select(table => new TablePart(table)),
                ],
            },
            new Correction(
                Release12,
                "one_off_exits",
                "A month in which a whole block left does not set the other exits of a forecast.",
                [
                    new("forecasts", OfForecast),
                    new("forecast_totals", OfForecast),
                    new("track_record", OfForecast),
                ]
            ),
            new Correction(
                Release12,
                "steadier_forecast",
                "A forecast is combined with simple rivals, and allows for swings, surges "
                    + "and late reports.",
                [
                    new("forecasts", OfForecast),
                    new("forecast_totals", OfForecast),
                    new("track_record"),
                    new("calendar_effects"),
                ]
            ),
            new Correction(
                Release12,
                "median_in_words",
                "A median beyond any lifetime has a reason that says so.",
                [new("lifetimes", "reason")]
            ),
            new Correction(
                Release12,
                "mean_limits",
                "The limits of a restricted mean lie between 0 and its month.",
                [new("incidence", "restricted_mean_months_lower", "restricted_mean_months_upper")]
            )
            {
                Concerns = study => study.Clock.HasDates,
            },
            new Correction(
                Release12,
                "time_in_force",
                "A duration without dates is in force to its very end.",
                [new("incidence")]
            )
            {
                Concerns = study => !study.Clock.HasDates,
            },
        ];

    private static bool HasFlexible(StudyPlan study) =>
        study.Distributions.Any(distribution => StudyPlan.IsFlexible(distribution.Name));

    private static bool IsOfFlexible(object row) =>
        row is IRowOfFit { Key: var key } && StudyPlan.IsFlexible(key.Distribution);
}
