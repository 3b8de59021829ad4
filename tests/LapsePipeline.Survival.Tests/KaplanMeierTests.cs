namespace LapsePipeline.Survival.Tests;

public class KaplanMeierTests
{
    [Fact]
    public void A_late_entrant_is_at_risk_only_after_it_enters()
    {
        var estimate = new KaplanMeier([
            Lifetime.Exact(2),
            Lifetime.Censored(2),
            Lifetime.Exact(5) with
            {
                Count = 2,
            },
            Lifetime.Censored(9) with
            {
                Entry = 2,
            },
            Lifetime.Exact(4) with
            {
                Entry = 4,
            },
        ]);

        Assert.Equal(
            [(2, 4, 1), (5, 3, 2)],
            estimate.Steps.Select(step => ((int)step.Time, (int)step.AtRisk, (int)step.Lapses))
        );
        Assert.Equal(1, estimate.Survival(1).Value);
        Near.Absolute(0.75 / 3, estimate.Survival(9).Value, 1e-15);
        Assert.Null(estimate.Survival(10));
        Assert.Equal(5, estimate.Median.Value);
    }

    [Fact]
    public void Without_censoring_the_median_is_the_plain_one() =>
        Assert.Equal(
            5,
            new KaplanMeier([.. new double[] { 1, 4, 6, 20 }.Select(Lifetime.Exact)]).Median.Value
        );

    [Fact]
    public void A_lapse_known_only_to_an_interval_is_misuse() =>
        Assert.Throws<ArgumentException>(() => new KaplanMeier([Lifetime.Between(1, 2)]));
}
