namespace LapsePipeline.Survival.Tests;

public class DegenerateDataTests
{
    private static readonly Factor Risk = new("risk", ["a", "b", "c"]);
    private static readonly Factor Twin = new("twin", ["a", "b", "c"]);
    private static readonly ModelSpecification ByRisk = new() { Terms = ["risk"] };
    private static readonly LifeTableRow[] Mild = [new(0, 12, 100, 10), new(12, 24, 90, 15)];
    private static readonly LifeTableRow[] Severe = [new(0, 12, 100, 25), new(12, 24, 75, 30)];

    [Theory]
    [InlineData(50, 0, "risk=c has no lapses")]
    [InlineData(0, 0, "risk=c has no policies")]
    [InlineData(50, 50, "risk=c has all its lapses in the first interval and no survivor")]
    public void A_level_without_a_finite_estimate_is_left_out_as_if_it_were_absent(
        double policies,
        double lapses,
        string reason
    )
    {
        // A law of three parameters needs three intervals.
        LifeTableRow[] mild = [.. Mild, new(24, 36, 75, 10)];
        LifeTableRow[] severe = [.. Severe, new(24, 36, 45, 12)];
        var data = Tables(mild, severe, [new(0, 12, policies, lapses)]);
        var without = new SurvivalData(new Factor("risk", ["a", "b"]));
        without.AddLifeTable(mild, "a");
        without.AddLifeTable(severe, "b");

        foreach (var law in LifetimeDistribution.All)
        {
            var model = SurvivalModel.Fit(data, law, ByRisk);
            var modelWithout = SurvivalModel.Fit(without, law, ByRisk);

            Assert.Equal(modelWithout.Curve("a").Index(12), model.Curve("a").Index(12));
            Assert.Equal(200, model.Policies);
            Assert.StartsWith(reason, model.Curve("c").Reason);
            Assert.Null(model.Curve("c").Index(12));
            Assert.Null(model.Curve("c").Median);
            Assert.Null(model.Coefficient("risk", "c").Estimate);
        }
    }

    [Fact]
    public void The_only_level_left_has_a_median_and_no_index_of_one()
    {
        var data = Tables(Mild, [new(0, 12, 50, 0)]);
        var curve = SurvivalModel.Fit(data, LifetimeDistribution.Weibull, ByRisk).Curve("a");

        Assert.NotNull(curve.Median);
        Assert.Null(curve.Index(12));
        Assert.Null(curve.RiskScore(12));
        Assert.Contains("only level", curve.Reason);
    }

    [Fact]
    public void Data_that_cannot_support_a_curve_says_why()
    {
        AssertNotEstimable(Tables(), "no policies");
        AssertNotEstimable(
            Tables([new LifeTableRow(0, 12, 50, 0), new(12, 24, 50, 0)]),
            "no lapses"
        );
        AssertNotEstimable(Tables([new LifeTableRow(0, 12, 50, 50)]), "no survivor");
        AssertNotEstimable(
            Tables([new LifeTableRow(0, 12, 50, 20), new(12, 24, 30, 0)]),
            "first interval"
        );
        AssertNotEstimable(
            Tables([new LifeTableRow(0, 12, 50, 20)], [new(0, 12, 50, 10)]),
            "Only one interval"
        );
    }

    [Fact]
    public void Two_factors_that_say_the_same_thing_are_named()
    {
        var data = new SurvivalData(Risk, Twin);
        data.AddLifeTable(Mild, "a", "b");
        data.AddLifeTable(Severe, "b", "c");
        AssertNotEstimable(
            data,
            "twin says the same thing as risk",
            new() { Terms = ["risk", "twin"] }
        );
    }

    [Fact]
    public void An_empty_cell_of_an_interaction_is_named()
    {
        var data = new SurvivalData(Risk, Twin);
        data.AddLifeTable(Mild, "a", "a");
        data.AddLifeTable(Mild, "a", "b");
        data.AddLifeTable(Mild, "b", "a");
        AssertNotEstimable(
            data,
            "b:b has no policies",
            new() { Terms = ["risk", "twin", "risk:twin"] }
        );
    }

    [Theory]
    [InlineData("weibull")]
    [InlineData("loglogistic")]
    [InlineData("lognormal")]
    public void A_shape_that_runs_off_to_infinity_is_never_reported(string law)
    {
        var data = Tables([new LifeTableRow(0, 12, 50, 0), new(12, 24, 50, 20)]);
        foreach (var estimator in Enum.GetValues<Estimator>())
        {
            var model = SurvivalModel.Fit(data, Lookup.Law(law), new() { Estimator = estimator });
            Assert.Equal(FitStatus.NotConverged, model.Status);
            Assert.Empty(model.Coefficients);
            Assert.Null(model.LogLikelihood);
        }
    }

    private static SurvivalData Tables(params LifeTableRow[][] tables)
    {
        var data = new SurvivalData(Risk);
        for (var i = 0; i < tables.Length; i++)
            data.AddLifeTable(tables[i], Risk.Levels[i]);
        return data;
    }

    private static void AssertNotEstimable(
        SurvivalData data,
        string reason,
        ModelSpecification specification = null
    )
    {
        var model = SurvivalModel.Fit(data, LifetimeDistribution.Weibull, specification);
        Assert.Equal(FitStatus.NotEstimable, model.Status);
        Assert.Contains(reason, model.Reason);
        Assert.Null(model.Baseline.Index(12));
    }
}
