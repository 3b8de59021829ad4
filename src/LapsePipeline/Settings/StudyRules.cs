using LapsePipeline.Survival;

namespace LapsePipeline.Settings;

/// <summary>What the Study section must satisfy.</summary>
internal static class StudyRules
{
    private const int LongestIntervalMonths = 600;
    private const int LongestLagMonths = 120;
    private const int LongestForecastMonths = 600;
    private const int MostIndexMonths = 600;
    private const int MostPercentiles = 200;
    private const int MostAssumptionYears = 120;
    private const int LargestMaterialChange = 10;

    public static IEnumerable<string> Problems(StudySettings study, InputSettings input)
    {
        var factors = study.Factors ?? FactorSettings.Defaults();
        var segmentBy = study.SegmentBy ?? [];
        var factorColumns = factors.Select(factor => factor.SourceColumn());
        return
        [
            .. Intervals(study),
            .. Observation(study),
            .. Outputs(study),
            .. Methods(study),
            .. Grouping(factors, segmentBy),
            .. PolicyIds("Study.Factors", factorColumns, input),
            .. PolicyIds("Study.SegmentBy", segmentBy, input),
            .. Models(study, factors),
            .. BasisRules.Problems(study, factors),
            .. SeriesRules.Problems(study),
        ];
    }

    /// <summary>Checked again once the data has settled which default factors exist.</summary>
    public static IEnumerable<string> Models(StudySettings study, FactorSettings[] factors)
    {
        if (study.Models is not { } models)
            return [];
        if (models.Length == 0)
            return ["Study.Models is empty. List a model, or leave the key out."];

        var names = models.Select(model => model.NameOrDefault());
        var problems = ListRules.Repeats("Study.Models", names).ToList();

        var rules = new ModelRules(factors);
        foreach (var (index, model) in models.Index())
            problems.AddRange(rules.Problems(model, $"Study.Models[{index}]"));
        return problems;
    }

    /// <summary>
    /// The distributions and graduations of a study that rest on everyone's rates.
    /// </summary>
    public static IEnumerable<string> UsesOfReference(StudySettings study)
    {
        string[] methods = [.. study.Distributions ?? [], .. study.Graduations ?? []];
        return methods.Intersect(NeedingReference(), StringComparer.OrdinalIgnoreCase);
    }

    private static IEnumerable<string> Intervals(StudySettings study)
    {
        if (study.Boundaries is { } boundaries && !AreBoundaries(boundaries))
        {
            yield return $"Study.Boundaries must be months from 1 to {Limits.Months} "
                + "in ascending order.";
        }

        if (study.Boundaries is not null && study.IntervalMonths is not null)
            yield return "Study.Boundaries and Study.IntervalMonths are both set. Keep one.";

        if (study.IntervalMonths is < 1 or > LongestIntervalMonths)
            yield return $"Study.IntervalMonths must lie between 1 and {LongestIntervalMonths}.";
    }

    private static IEnumerable<string> Observation(StudySettings study)
    {
        if (study.ReportingLagMonths is < 0 or > LongestLagMonths)
            yield return $"Study.ReportingLagMonths must lie between 0 and {LongestLagMonths}.";

        if (study.LeaveOutLastMonths is < 0 or > LongestLagMonths)
            yield return $"Study.LeaveOutLastMonths must lie between 0 and {LongestLagMonths}.";

        if (study.ObservationStart > study.CutOff)
        {
            yield return "Study.ObservationStart is after Study.CutOff, "
                + "so nothing would be observed.";
        }
    }

    private static IEnumerable<string> Outputs(StudySettings study)
    {
        if (study.Months is { } months && !AreIndexMonths(months))
        {
            yield return $"Study.Months must be up to {MostIndexMonths} different months "
                + $"from 1 to {Limits.Months}.";
        }

        if (study.Percentiles is { } percentiles && !ArePercentiles(percentiles))
        {
            yield return $"Study.Percentiles must be up to {MostPercentiles} different numbers "
                + "between 0 and 100.";
        }

        if (study.PersistencyMonths is { Length: > 0 } lasting && !AreIndexMonths(lasting))
        {
            yield return $"Study.PersistencyMonths must be up to {MostIndexMonths} different "
                + $"months from 1 to {Limits.Months}.";
        }

        if (study.AssumptionYears is < 1 or > MostAssumptionYears)
            yield return $"Study.AssumptionYears must lie between 1 and {MostAssumptionYears}.";

        if (study.Forecast.Months is < 1 or > LongestForecastMonths)
            yield return $"Study.Forecast.Months must lie between 1 and {LongestForecastMonths}.";

        if (study.MaterialChange is <= 0 or > LargestMaterialChange)
            yield return "Study.MaterialChange must be a share above 0, such as 0.1 for 10%.";

        if (study.RowLimit < 1)
            yield return "Study.RowLimit must be a number of rows from 1.";

        if (study.SmallestGroup < 1)
            yield return "Study.SmallestGroup must be a number of policies from 1, such as 10.";
    }

    private static List<string> Methods(StudySettings study)
    {
        string[] distributions =
        [
            .. LifetimeDistribution.All.Select(distribution => distribution.Name),
            LifetimeDistribution.KnownBaselineName,
        ];
        string[] laws = [.. GraduationLaw.All.Select(law => law.Name)];
        List<string> problems =
        [
            .. Choices("Study.Distributions", study.Distributions ?? [], distributions, study),
            .. Choices("Study.Graduations", study.Graduations ?? [], laws, study),
        ];

        if (study.Distributions is [])
            problems.Add("Study.Distributions is empty. List one, or leave the key out.");

        if (study is { Estimator: Estimator.Constrained, ObservationStart: not null })
        {
            problems.Add(
                "Study.Estimator is Constrained, which cannot allow for late entry "
                    + "(Study.ObservationStart). Use \"Estimator\": \"Newton\"."
            );
        }

        return problems;
    }

    private static IEnumerable<string> Choices(
        string key,
        string[] chosen,
        string[] known,
        StudySettings study
    )
    {
        foreach (var name in chosen.Except(known, StringComparer.OrdinalIgnoreCase))
            yield return $"{key} has '{name}'. The choices are {string.Join(", ", known)}.";

        foreach (var problem in ListRules.Repeats(key, chosen))
            yield return problem;

        if (!string.IsNullOrEmpty(study.ReferenceTable))
            yield break;

        foreach (var name in chosen.Intersect(NeedingReference(), StringComparer.OrdinalIgnoreCase))
            yield return $"{key} has '{name}', which needs Study.ReferenceTable.";
    }

    private static string[] NeedingReference()
    {
        var laws = GraduationLaw.All.Where(law => law.NeedsReference);
        return [LifetimeDistribution.KnownBaselineName, .. laws.Select(law => law.Name)];
    }

    private static List<string> Grouping(FactorSettings[] factors, string[] segmentBy)
    {
        var problems = new List<string>();
        foreach (var (index, factor) in factors.Index())
            problems.AddRange(FactorRules.Problems(factor, $"Study.Factors[{index}]"));

        var names = factors.Select(factor => factor.Name);
        problems.AddRange(ListRules.Repeats("Study.Factors", names));
        problems.AddRange(ListRules.Repeats("Study.SegmentBy", segmentBy));
        foreach (
            var factor in factors.Where(factor =>
                factor.CanChange() && segmentBy.Any(factor.IsNamed)
            )
        )
        {
            problems.Add(
                $"Study.SegmentBy has '{factor.Name}', whose Timing "
                    + $"is {factor.Timing}, and a policy "
                    + "stays in one segment. Use it as a factor alone, "
                    + "or set its Timing to AtEntry."
            );
        }

        if (factors.Length + segmentBy.Length > Limits.Factors)
        {
            problems.Add(
                $"Study.Factors and Study.SegmentBy may have {Limits.Factors} entries between them."
            );
        }

        return problems;
    }

    private static IEnumerable<string> PolicyIds(
        string key,
        IEnumerable<string> columns,
        InputSettings input
    )
    {
        foreach (var column in columns)
        {
            if (ColumnNames.IsPolicyId(column, input.Columns.PolicyId))
            {
                yield return $"{key} uses '{column}', which is the policy id: every policy would "
                    + "be a group of its own. Choose a column with few values.";
            }
        }
    }

    // The first interval opens at 0 anyway, so [0, 12, 24] is as good as [12, 24].
    private static bool AreBoundaries(int[] boundaries)
    {
        var ends = boundaries is [0, ..] ? boundaries[1..] : boundaries;
        return AreAscendingMonths(ends);
    }

    private static bool AreIndexMonths(int[] months) =>
        months.Length <= MostIndexMonths && AreAscendingMonths([.. months.Order()]);

    private static bool AreAscendingMonths(int[] months) =>
        ListRules.Ascends(months) && months[0] > 0 && months[^1] <= Limits.Months;

    // Set between 0 and 100, they ascend only if all differ and none reaches either end.
    private static bool ArePercentiles(double[] percentiles)
    {
        double[] enclosed = [0, .. percentiles.Order(), 100];
        return percentiles.Length <= MostPercentiles && ListRules.Ascends(enclosed);
    }
}
