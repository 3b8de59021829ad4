using LapsePipeline.Settings;

namespace LapsePipeline.Grouping;

/// <summary>
/// What a study does where its settings are silent. The default factors are those of
/// <see cref="FactorSettings.Defaults"/>, and the default intervals those of <see cref="Intervals.Of"/>.
/// </summary>
internal static class StudyDefaults
{
    private static readonly string[] Distributions =
    [
        "weibull",
        "loglogistic",
        "lognormal",
        "flexible",
    ];
    private static readonly int[] Months = [6, 12, 18, 24, 30, 36, 42, 48, 54, 60];
    private static readonly int[] PersistencyMonths = [13, 25, 37, 49, 61];
    private static readonly double[] Percentiles =
    [
        5,
        10,
        20,
        25,
        30,
        40,
        50,
        60,
        70,
        75,
        80,
        90,
        95,
    ];

    /// <summary>A run records its study like this, so a later default cannot change it.</summary>
    public static StudySettings FilledIn(
        StudySettings study,
        FactorSettings[] factors,
        DateOnly cutOff
    ) =>
        study with
        {
            CutOff = cutOff,
            Factors = factors,
            Models = study.Models ?? Models([.. factors.Select(factor => factor.Name)]),
            Distributions =
            [
                .. (study.Distributions ?? Distributions).Select(name => name.ToLowerInvariant()),
            ],
            Months = [.. (study.Months ?? Months).Order()],
            Percentiles = [.. (study.Percentiles ?? Percentiles).Order()],
            PersistencyMonths = PersistencyMonthsOf(study),
        };

    public static int[] PersistencyMonthsOf(StudySettings study) =>
        [.. (study.PersistencyMonths ?? PersistencyMonths).Order()];

    // Everyone, each factor alone, and all of them together.
    private static ModelSettings[] Models(string[] factors)
    {
        List<ModelSettings> models = [new() { Name = "overall", Terms = [] }];
        models.AddRange(
            factors.Select(factor => new ModelSettings { Name = factor, Terms = [factor] })
        );
        if (factors.Length > 1)
            models.Add(new ModelSettings { Name = string.Join('+', factors), Terms = factors });
        return [.. models];
    }
}
