namespace LapsePipeline.Settings;

/// <summary>What the basis, its projection and its scenarios must satisfy.</summary>
internal static class BasisRules
{
    private const int MostYears = 120;
    private const double ShortestHalfLife = 0.1;
    private const double FinestStep = 0.000001;
    private const double CoarsestStep = 0.1;
    private const double LowestDiscountRate = -0.1;

    private static readonly string[] StandardScenarios =
    [
        ScenarioSettings.Base,
        ScenarioSettings.LapseUp,
        ScenarioSettings.LapseDown,
        ScenarioSettings.MassLapseName,
    ];

    public static IEnumerable<string> Problems(StudySettings study, FactorSettings[] factors)
    {
        var basis = study.Basis ?? new BasisSettings();
        var scenarios = study.Scenarios ?? [];
        return
        [
            .. Weights(basis),
            .. Columns(basis.By ?? [], factors),
            .. FinalRates(basis),
            .. Projection(study.Projection ?? new ProjectionSettings()),
            .. scenarios
                .Index()
                .SelectMany(each => Scenario(each.Item, $"Study.Scenarios[{each.Index}]")),
            .. ListRules.Repeats("Study.Scenarios", scenarios.Select(scenario => scenario.Name)),
        ];
    }

    /// <summary>Checked again once the data has settled which default factors exist.</summary>
    public static IEnumerable<string> Columns(string[] by, FactorSettings[] factors)
    {
        var known =
            factors.Length == 0
                ? "It has none."
                : $"They are {string.Join(", ", factors.Select(factor => factor.Name))}.";

        foreach (var name in by.Where(name => !factors.Any(factor => factor.IsNamed(name))))
            yield return $"Study.Basis.By has '{name}', which is not one of Study.Factors. {known}";
        foreach (var problem in ListRules.Repeats("Study.Basis.By", by))
            yield return problem;
    }

    private static IEnumerable<string> Weights(BasisSettings basis)
    {
        if (basis is { Years: not null, HalfLifeYears: not null })
            yield return "Study.Basis.Years and Study.Basis.HalfLifeYears are both set. Keep one.";
        if (basis.Years is < 1 or > MostYears)
            yield return $"Study.Basis.Years must lie between 1 and {MostYears}.";
        if (basis.HalfLifeYears is < ShortestHalfLife or > MostYears)
            yield return $"Study.Basis.HalfLifeYears must lie between {ShortestHalfLife} and {MostYears}.";
    }

    private static IEnumerable<string> FinalRates(BasisSettings basis)
    {
        if (basis.UltimateFrom is < 1 or > MostYears)
            yield return $"Study.Basis.UltimateFrom must be a policy year from 1 to {MostYears}.";
        if (basis.RoundTo is < FinestStep or > CoarsestStep)
        {
            yield return $"Study.Basis.RoundTo must be a step from {FinestStep:0.######} to "
                + $"{CoarsestStep}, "
                + "such as 0.005 for the nearest half of a percent.";
        }
        if (basis.Overrides is "")
            yield return "Study.Basis.Overrides is empty. Name a file, or leave the key out.";
    }

    private static IEnumerable<string> Projection(ProjectionSettings projection)
    {
        if (projection.Years is < 1 or > MostYears)
            yield return $"Study.Projection.Years must lie between 1 and {MostYears}.";
        if (projection.DiscountRate is < LowestDiscountRate or >= 1)
        {
            yield return $"Study.Projection.DiscountRate must be from {LowestDiscountRate} to under 1, "
                + "such as 0.03 for 3% a year.";
        }
        if (projection.OtherExitRate is < 0 or >= 1)
        {
            yield return "Study.Projection.OtherExitRate must be from 0 to under 1, "
                + "such as 0.01 for 1% a year.";
        }
    }

    private static IEnumerable<string> Scenario(ScenarioSettings scenario, string key)
    {
        if (string.IsNullOrWhiteSpace(scenario.Name))
            yield return $"{key} needs a Name.";
        if (StandardScenarios.Contains(scenario.Name, StringComparer.OrdinalIgnoreCase))
            yield return $"{key} is named '{scenario.Name}', which every run has already. "
                + "Choose another Name.";
        if (scenario is { Multiplier: null, MassLapse: null, Series: null or { Count: 0 } })
            yield return $"{key} changes nothing. Give it a Multiplier, a MassLapse or a shift of a "
                + "Series.";
        if (scenario.Multiplier < 0)
            yield return $"{key}.Multiplier must be 0 or more, such as 1.2 for rates a fifth higher.";
        if (scenario.MassLapse is < 0 or > 1)
            yield return $"{key}.MassLapse must be a share from 0 to 1, such as 0.2 for 20%.";
    }
}
