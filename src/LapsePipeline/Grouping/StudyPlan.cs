using LapsePipeline.Grouping.Levels;
using LapsePipeline.Settings;
using LapsePipeline.Survival;

namespace LapsePipeline.Grouping;

/// <summary>A study with every default filled in, ready to count and fit.</summary>
internal sealed class StudyPlan
{
    /// <param name="factors">The study's, or the default ones that the data has.</param>
    public StudyPlan(RunSettings settings, FactorSettings[] factors, DateOnly cutOff)
    {
        Study = StudyDefaults.FilledIn(settings.Study, factors, cutOff);
        if (StudyRules.Models(Study, factors).FirstOrDefault() is { } problem)
            throw LapseException.Usage(problem);

        Settings = settings with { Study = Study };
        Clock = new DurationClock(Study, cutOff, settings.HasDates());
        Reference = settings.ReferenceRates is { } rates ? new ReferenceTable(rates) : null;
        Factors = factors;
        FactorNames =
        [
            .. factors.Select(factor => factor.Name),
            FactorSettings.EntryMonth,
            FactorSettings.EntryYear,
        ];
        SegmentColumns = Array.ConvertAll(Study.SegmentBy ?? [], SegmentColumn);
        Models = Array.ConvertAll(Study.Models ?? [], model =>
            ModelPlan.Of(model, FactorNames, Study.Estimator)
        );
        Distributions = Array.ConvertAll(Study.Distributions ?? [], DistributionNamed);
        CheckForecast(Study.Forecast);
    }

    public RunSettings Settings { get; }

    public StudySettings Study { get; }

    public DurationClock Clock { get; }

    public FactorSettings[] Factors { get; }

    public FactorSettings[] SegmentColumns { get; }

    public BasisSettings Basis => field ??= Study.Basis ?? new BasisSettings();

    /// <summary>The positions of the factors in Study.Basis.By, if it is set.</summary>
    public int[]? BasisFactors =>
        Basis.By is { } by
            ?
            [
                .. Factors
                    .Index()
                    .Where(factor => by.Any(factor.Item.IsNamed))
                    .Select(factor => factor.Index),
            ]
            : null;

    public bool HasChangingFactors => Factors.Any(factor => factor.CanChange());

    /// <summary>The factors, then entry_month and entry_year.</summary>
    public string[] FactorNames { get; }

    public ModelPlan[] Models { get; }

    public LifetimeDistribution[] Distributions { get; }

    public int[] Months => Study.Months ?? [];

    public double[] Percentiles => Study.Percentiles ?? [];

    public int[] PersistencyMonths => Study.PersistencyMonths ?? [];

    /// <summary>The reference table's rates for everyone, if it has any.</summary>
    public ReferenceTable? Reference { get; }

    /// <summary>Names in settings and on the command line match in any case.</summary>
    public static bool Same(string a, string b) => a.Equals(b, StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// The one distribution that is always fitted to single months.
    /// </summary>
    public static bool IsFlexible(string distribution) =>
        distribution == LifetimeDistribution.Flexible.Name;

    /// <summary>Whether any of some factors can change, by their positions.</summary>
    public bool CanChange(int[] factors) =>
        factors.Any(factor => Factors.ElementAtOrDefault(factor)?.CanChange() == true);

    /// <summary>
    /// If not, it is fitted to the study's intervals. Those will not do where a level can change
    /// within one.
    /// </summary>
    public bool IsFittedByMonth(ModelPlan model, string distribution) =>
        IsFlexible(distribution) || CanChange(model.Factors);

    public ModelPlan Model(string name) => Models.Single(model => model.Name == name);

    public LifetimeDistribution Distribution(string name) =>
        Distributions.Single(distribution => distribution.Name == name);

    /// <summary>One for each segment column, then one for each factor.</summary>
    public LevelCoder[] NewCoders() =>
        [
            .. SegmentColumns.Select(column => new LevelCoder(column, isSegment: true)),
            .. Factors.Select(factor => new LevelCoder(factor, isSegment: false)),
        ];

    // To segment by a factor is to segment by its bands or levels.
    private FactorSettings SegmentColumn(string name) =>
        Array.Find(Factors, factor => factor.IsNamed(name)) ?? new FactorSettings { Name = name };

    private LifetimeDistribution DistributionNamed(string name)
    {
        if (name == LifetimeDistribution.KnownBaselineName && Reference is not null)
            return LifetimeDistribution.KnownBaseline(Reference);
        return LifetimeDistribution.All.Single(distribution => distribution.Name == name);
    }

    private void CheckForecast(ForecastSettings forecast)
    {
        if (forecast.Model is { } model && !Models.Any(known => Same(known.Name, model)))
        {
            var names = string.Join(", ", Models.Select(known => known.Name));
            throw LapseException.Usage(
                $"Study.Forecast.Model '{model}' is not a model of this study. "
                    + $"The models are {names}."
            );
        }

        if (
            forecast.Distribution is { } name
            && !Distributions.Any(known => Same(known.Name, name))
        )
        {
            throw LapseException.Usage(
                $"Study.Forecast.Distribution '{name}' must be one of Study.Distributions: "
                    + $"{string.Join(", ", Distributions.Select(known => known.Name))}."
            );
        }
    }
}
