using LapsePipeline.Results;

namespace LapsePipeline.Tests.Properties;

/// <summary>What must hold of the stored figures of any book.</summary>
internal static class StoredRanges
{
    private const string Rounding = "1e-9";

    private static readonly HashSet<string> Shares =
    [
        "assumptions.lapse_rate",
        "assumptions.blended_rate",
        "assumptions.reference_rate",
        "assumptions.credibility",
        "assumptions.model_rate",
        "assumptions.smoothed_rate",
        "assumptions.previous_rate",
        "experience.credibility",
        "fitted_rates.observed_rate",
        "fitted_rates.fitted_rate",
        "incidence.in_force",
        "incidence.lapsed",
        "incidence.other_exits",
        "indices.survival",
        "life_table.lapse_rate",
        "life_table.survival",
        "life_table.lapse_share",
        "persistency.persistency",
        "tests.p_value",
        "coefficients.p_value",
    ];

    // Every other number is a count, a time or a ratio.
    private static readonly HashSet<string> Signed =
    [
        "coefficients.estimate",
        "graduation_parameters.estimate",
        "lifetimes.ln_lambda",
        "models.log_likelihood",
        "models.aic",
        "models.bic",
        "models.selection_aic",
        "graduations.log_likelihood",
        "drift.change",
        "rate_changes.value",
        "series_effects.estimate",
    ];

    /// <summary>Each rule that some row breaks, with an example.</summary>
    public static List<string> Breaches(Workspace workspace)
    {
        using var connection = workspace.Open();
        var breaches = new List<string>();
        foreach (var table in ResultTables.OfFigures)
        {
            var numbers = connection.Query<string>(
                $"SELECT name FROM pragma_table_info('{table.Name}') WHERE type = 'REAL'"
            );
            foreach (var rule in RulesFor(table.Name, [.. numbers]))
            {
                var row = connection.QueryFirstOrDefault<object>(
                    $"SELECT * FROM {table.Name} WHERE NOT ({rule})"
                );
                if (row is not null)
                    breaches.Add($"{table.Name} breaks {rule}: {row}");
            }
        }

        return breaches;
    }

    private static IEnumerable<string> RulesFor(string table, string[] columns)
    {
        foreach (var column in columns)
        {
            var figure = FigureOf(column);
            if (!Signed.Contains($"{table}.{figure}"))
                yield return $"{column} >= -{Rounding}";
            if (Shares.Contains($"{table}.{figure}"))
                yield return $"{column} <= 1 + {Rounding}";

            if (column.EndsWith("_lower", StringComparison.Ordinal))
                yield return $"{column} <= {figure} + {Rounding} * (1 + abs({figure}))";
            if (column.EndsWith("_upper", StringComparison.Ordinal))
                yield return $"{column} >= {figure} - {Rounding} * (1 + abs({figure}))";
        }

        if (table == "incidence")
            yield return $"restricted_mean_months_upper <= month + {Rounding}";

        // A part year's lapse is exposed for less than a year, so only these rates are shares.
        if (table == "experience")
            yield return $"basis <> 'complete_policy_year' OR lapse_rate <= 1 + {Rounding}";
    }

    private static string FigureOf(string column)
    {
        var stem = column.Replace("_lower", "").Replace("_upper", "");
        return stem switch
        {
            "median" => "median_months",
            "band" => "raw_rate",
            _ => stem,
        };
    }
}
