namespace LapsePipeline.Survival.Tests;

/// <summary>
/// A trend or covariate gives the same curves and tests in any unit, from any origin.
/// </summary>
public class OriginAndScaleTests
{
    private static readonly (double Origin, double Unit)[] Recodings =
    [
        (20_240_100, 1),
        (-1e9, 0.5),
        (0, 1e-9),
        (0, 1e12),
        (2000, -3),
    ];

    public static MatrixTheoryData<string, string> MethodsAndTerms =>
        new(
            LifetimeDistribution.All.Select(law => law.Name),
            ["trend(age)", "trend(age),score,trend(age):score", "trend(age),trend(age):trend(age)"]
        );

    [Theory]
    [MemberData(nameof(MethodsAndTerms))]
    [Trait("Category", "Slow")]
    public void A_trend_may_be_recoded(string method, string terms)
    {
        SurvivalModel Fit(double origin, double unit)
        {
            var age = new Factor(
                "age",
                Louw.Age.Levels,
                [.. Louw.Age.Values.Select(value => origin + unit * value)]
            );
            var specification = new ModelSpecification { Terms = terms.Split(',') };
            return SurvivalModel.Fit(Louw.Data(age, Louw.Score), Lookup.Law(method), specification);
        }

        var plain = Fit(origin: 0, unit: 1);
        var expected = plain.Curve("45+", "Low").Survival(24);
        foreach (var (origin, unit) in Recodings)
        {
            var recoded = Fit(origin, unit);
            var survival = recoded.Curve("45+", "Low").Survival(24);
            Near.Relative(expected.Value, survival.Value, 1e-6);
            Near.Relative(expected.Upper.Value, survival.Upper, 1e-6);
            Assert.Equal(plain.TestTerms().Count, recoded.TestTerms().Count);
            Assert.All(plain.TestTerms().Zip(recoded.TestTerms()), test =>
                Near.Absolute(test.First.Statistic, test.Second.Statistic, 1e-4)
            );
        }
    }

    [Theory]
    [InlineData("age,score,age:score")]
    [InlineData("age,age:age")]
    [InlineData("age:score")]
    public void Coefficients_are_in_the_covariates_own_units(string terms)
    {
        var random = new Random(5);
        var data = new SurvivalData(Louw.Score) { Covariates = ["age"] };
        for (var i = 0; i < 300; i++)
        {
            var lifetime = Lifetime.Exact(-30 * Math.Log(random.NextDouble()));
            data.Add(
                lifetime with
                {
                    Covariates = [20 + 40 * random.NextDouble()],
                },
                Louw.Score.Levels[i % 3]
            );
        }

        var model = SurvivalModel.Fit(
            data,
            LifetimeDistribution.Weibull,
            new() { Terms = terms.Split(',') }
        );

        double Contribution(Coefficient coefficient) =>
            coefficient.Estimate.Value
            * Math.Pow(70, coefficient.Term.Split(':').Count(part => part == "age"));
        var ofLowAt70 = model.Coefficients.Where(found =>
            found is { Level: "" or "Low", Term: not "alpha" }
        );
        Near.Absolute(ofLowAt70.Sum(Contribution), model.CurveAt([70], "Low").LogLambda, 1e-9);
        Near.Absolute(
            model.Coefficient("ln_lambda").Estimate.Value,
            model.Baseline.LogLambda,
            1e-12
        );
    }

    [Fact]
    public void A_covariate_needs_a_value_for_each_lifetime_and_each_curve()
    {
        var data = new SurvivalData { Covariates = ["age"] };

        Assert.Throws<ArgumentException>(() => data.Add(Lifetime.Exact(3)));
        Assert.Throws<ArgumentException>(() =>
            data.Add(Lifetime.Exact(3) with { Covariates = [double.NaN] })
        );
        Assert.Throws<ArgumentException>(() => data.AddLifeTable([new(0, 12, 10, 1)]));
        Assert.Throws<ArgumentException>(() =>
            SurvivalModel.Fit(data, LifetimeDistribution.Weibull).Curve()
        );
        Assert.Throws<ArgumentException>(() => new SurvivalData(Louw.Age) { Covariates = ["age"] });
    }
}
