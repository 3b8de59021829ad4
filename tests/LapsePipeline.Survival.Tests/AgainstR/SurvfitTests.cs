namespace LapsePipeline.Survival.Tests;

/// <summary>Estimates without a model, against R's survfit on the whole life book.</summary>
[Trait("Category", "Slow")]
public class SurvfitTests
{
    private const double Tolerance = 1e-8;

    private static readonly Lazy<RScript> R = new(() =>
        RScript.Run("AgainstR/survfit.R", "survival", Repository.Shared("data/us_whole_life.csv"))
    );

    [Fact]
    public void Kaplan_Meier_with_late_entry_matches()
    {
        var estimate = new KaplanMeier(
            R.Value["lifetimes"]
                .Where(row => row.Number("days") > row.Number("entry"))
                .Select(LifetimeOf)
        );

        Assert.Equal(R.Value["kaplan_meier"].Count, estimate.Steps.Count);
        Assert.All(R.Value["kaplan_meier"].Zip(estimate.Steps), pair =>
        {
            var (expected, step) = pair;
            Assert.Equal(
                (expected.Number("time"), expected.Number("n.risk")),
                (step.Time, step.AtRisk)
            );
            if (expected["surv"] == "0")
                Assert.Equal(new Estimate(0, null, null), step.Survival);
            else
                AssertSame(step.Survival, expected, "surv", "lower", "upper");
        });

        var median = R.Value["median"].Single();
        Assert.Equal(median["quantile"], estimate.Median?.Value.ToString() ?? "NA");
        Assert.Equal(median["lower"], estimate.Median?.Lower?.ToString() ?? "NA");
    }

    [Fact]
    public void Incidence_and_the_restricted_mean_match()
    {
        var incidence = Incidence.Of(MonthlyTable()).ToDictionary(at => at.Time);

        Assert.Equal(14, R.Value["incidence"].Count);
        Assert.All(R.Value["incidence"], expected =>
        {
            var at = incidence[expected.Number("month")];
            Near.Absolute(expected.Number("in_force"), at.InForce, Tolerance);
            AssertSame(at.Lapsed, expected, "lapsed", "lapsed_lower", "lapsed_upper");
            AssertSame(at.OtherExits, expected, "other", "other_lower", "other_upper");
            Near.Absolute(expected.Number("mean"), at.RestrictedMean.Value, Tolerance);

            var error = (at.RestrictedMean.Upper - at.RestrictedMean.Value) / 1.959963984540054;
            Near.Absolute(expected.Number("mean_error"), error, Tolerance);
        });
    }

    private static Lifetime LifetimeOf(Dictionary<string, string> row)
    {
        var days = row.Number("days");
        var lifetime = row["lapsed"] == "TRUE" ? Lifetime.Exact(days) : Lifetime.Censored(days);
        return lifetime with { Entry = row.Number("entry") };
    }

    private static IEnumerable<LifeTableRow> MonthlyTable()
    {
        var ending = R.Value["months"].ToLookup(row => (row.Number("month"), row["outcome"]));
        var atRisk = R.Value["months"].Count;
        for (var month = 0; atRisk > 0; month++)
        {
            atRisk -= ending[(month, "none")].Count();
            var row = new LifeTableRow(
                month,
                month + 1,
                atRisk,
                ending[(month, "lapse")].Count(),
                ending[(month, "other")].Count()
            );
            yield return row;
            atRisk -= (int)(row.Lapses + row.OtherExits);
        }
    }

    private static void AssertSame(
        Estimate actual,
        Dictionary<string, string> expected,
        params string[] columns
    )
    {
        Near.Absolute(expected.Number(columns[0]), actual.Value, Tolerance);
        Near.Absolute(expected.Number(columns[1]), actual.Lower, Tolerance);
        Near.Absolute(expected.Number(columns[2]), actual.Upper, Tolerance);
    }
}
