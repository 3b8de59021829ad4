namespace LapsePipeline.Survival.Tests;

public class MixtureTests
{
    // With one interval and a parameter for each group, the fitted rates are the observed ones.
    private static readonly SurvivalModel Model = Fit();

    [Fact]
    public void Groups_together_have_the_weighted_rate_and_its_binomial_error()
    {
        var policies = new Dictionary<SurvivalCurve, double>
        {
            [Model.Curve("a")] = 300,
            [Model.Curve("b")] = 100,
        };

        var rate = Mixture.LapseProbability(policies, 0, 12);

        var error = Math.Sqrt(0.75 * 0.75 * 0.1 * 0.9 / 1000 + 0.25 * 0.25 * 0.3 * 0.7 / 2000);
        var hazard = -Math.Log(0.85);
        var upperHazard = hazard * Math.Exp(1.959964 * error / (0.85 * hazard));
        Near.Absolute(0.15, rate.Value, 1e-8);
        Near.Absolute(1 - Math.Exp(-upperHazard), rate.Upper, 1e-7);
    }

    [Fact]
    public void No_policies_have_no_rate() =>
        Assert.Null(Mixture.LapseProbability(new Dictionary<SurvivalCurve, double>(), 0, 12));

    [Fact]
    public void The_hazard_between_two_times_is_that_of_the_curve() =>
        Near.Absolute(-2 * Math.Log(0.7), Model.Curve("b").CumulativeHazard(6, 30), 1e-8);

    [Fact]
    public void Other_exits_count_for_the_exposure_given_and_no_more_than_their_number()
    {
        var row = new LifeTableRow(0, 12, AtRisk: 1000, Lapses: 20, OtherExits: 800);

        Assert.Equal(600, row.Exposed);
        Assert.Equal(280, (row with { OtherExitExposure = 80 }).Exposed);
        Assert.Throws<ArgumentException>(() =>
            new SurvivalData().AddLifeTable([row with { OtherExitExposure = 801 }])
        );
    }

    private static SurvivalModel Fit()
    {
        var data = new SurvivalData(new Factor("g", ["a", "b"]));
        data.AddLifeTable([new LifeTableRow(0, 12, 1000, 100)], "a");
        data.AddLifeTable([new LifeTableRow(0, 12, 2000, 600)], "b");
        return SurvivalModel.Fit(
            data,
            LifetimeDistribution.Exponential,
            new ModelSpecification { Terms = ["g"] }
        );
    }
}
