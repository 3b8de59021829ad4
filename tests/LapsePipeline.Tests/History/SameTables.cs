namespace LapsePipeline.Tests.History;

internal static class SameTables
{
    private static readonly string[] Queries =
    [
        "risk_group, from_month, at_risk, lapses, other_exits FROM latest_monthly_counts",
        "risk_group, basis, year, round(exposure, 5), lapses FROM latest_experience",
        "risk_group, month, round(in_force, 7) FROM latest_incidence",
        "model, distribution, risk_group, round(median_months, 3) FROM latest_lifetimes",
        "risk_group, policy_year, round(lapse_rate, 5) FROM latest_assumptions",
        "risk_group, months_ahead, policies, round(expected_lapses, 3) FROM latest_forecasts",
    ];

    /// <summary>The latest runs have the same counts, experience, curves and forecasts.</summary>
    public static void Assert(Workspace expected, Workspace actual)
    {
        foreach (var query in Queries)
        {
            Xunit.Assert.NotEmpty(Lines(expected, query));
            Xunit.Assert.Equal(Lines(expected, query), Lines(actual, query));
        }
    }

    private static List<string> Lines(Workspace workspace, string query) =>
        [
            .. workspace
                .Query<object>($"SELECT {query}")
                .Select(row => string.Join(' ', ((IDictionary<string, object>)row).Values))
                .Order(),
        ];
}
