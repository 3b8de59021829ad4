namespace LapsePipeline.Survival.Tests;

/// <summary>The figures of docs/validation.md that come from Louw's thesis.</summary>
public class ThesisTests
{
    private static readonly string[] Laws = ["weibull", "loglogistic", "lognormal"];

    [Theory]
    [InlineData("", "-7.39252", "1.843429", "-7.959399", "2.064737")]
    [InlineData("1998-03", "-8.230773", "2.057042", "-8.960949", "2.327389")]
    [InlineData("1998-06", "-7.693383", "1.908446", "-8.243037", "2.121402")]
    [InlineData("1998-11", "-7.172834", "1.802653", "-7.582113", "1.972785")]
    [InlineData("1999-03", "-6.781666", "1.710360", "-7.113033", "1.856972")]
    public void Each_entry_month_has_the_printed_parameters(
        string month,
        string weibullLambda,
        string weibullAlpha,
        string logisticLambda,
        string logisticAlpha
    )
    {
        var data = Louw.Where(row => month == "" || row["entry_month"] == month);
        foreach (var estimator in Enum.GetValues<Estimator>())
        {
            var specification = new ModelSpecification { Estimator = estimator };
            var weibull = SurvivalModel.Fit(data, LifetimeDistribution.Weibull, specification);
            var logistic = SurvivalModel.Fit(data, LifetimeDistribution.LogLogistic, specification);
            AssertCurve(weibullLambda, weibullAlpha, weibull.Baseline);
            AssertCurve(logisticLambda, logisticAlpha, logistic.Baseline);
        }
    }

    [Theory]
    [InlineData("18-34", "-7.456598", "1.904217", "-8.139369", "2.168064")]
    [InlineData("35-44", "-7.261531", "1.790610", "-7.786381", "1.997497")]
    [InlineData("45+", "-7.426139", "1.811986", "-7.904321", "1.999507")]
    [InlineData(null, "-7.381423", "1.838073", "-7.943357", "2.059777")]
    public void Shape_by_age_has_the_printed_parameters(
        string age,
        string weibullLambda,
        string weibullAlpha,
        string logisticLambda,
        string logisticAlpha
    )
    {
        SurvivalCurve Curve(string law)
        {
            var model = Louw.Fit("age-shape", law);
            return age is null ? model.Baseline : model.Curve(age);
        }

        AssertCurve(weibullLambda, weibullAlpha, Curve("weibull"));
        AssertCurve(logisticLambda, logisticAlpha, Curve("loglogistic"));
    }

    [Theory]
    [InlineData("loglogistic", "44.75", "25.64", "67.02")]
    [InlineData("weibull", "44.19", "24.92", "67.13")]
    public void Age_and_score_give_the_printed_medians(
        string law,
        string baseline,
        string youngLow,
        string oldMedium
    )
    {
        var model = Louw.Fit("age+score", law);
        Near.Printed(baseline, model.Baseline.Median.Value);
        Near.Printed(youngLow, model.Curve("18-34", "Low").Median.Value);
        Near.Printed(oldMedium, model.Curve("45+", "Medium").Median.Value);
    }

    [Fact]
    public void The_weibulls_have_the_parameters_and_limits_that_r_gives()
    {
        Near.Printed("-7.392520", Louw.Fit("overall", "weibull").Baseline.LogLambda);

        var model = Louw.Fit("age+score", "weibull");
        Near.Printed("1.938292", model.Baseline.Alpha);

        var youngLow = model.Curve("18-34", "Low").Median;
        Near.Printed("24.04", youngLow.Lower);
        Near.Printed("25.83", youngLow.Upper);

        var oldMedium = model.Curve("45+", "Medium").Median;
        Near.Printed("63.59", oldMedium.Lower);
        Near.Printed("70.88", oldMedium.Upper);
    }

    [Fact]
    public void The_youngest_have_the_printed_indices_and_risk_scores()
    {
        var logistic = Louw.Fit("age", "loglogistic").Curve("18-34");
        var weibull = Louw.Fit("age", "weibull").Curve("18-34");
        foreach (var month in new[] { 6, 12, 60 })
        {
            Near.Printed("1.198365", logistic.Index(month).Value);
            Near.Printed("1.172443", weibull.RiskScore(month).Value);
        }

        Near.Printed("1.185470", logistic.RiskScore(12).Value);
        Near.Printed("1.194953", weibull.Index(24).Value);

        var ownShape = Louw.Fit("age-shape", "loglogistic").Curve("18-34");
        Near.Printed("1.075808", ownShape.Index(12).Value);
        Near.Printed("1.159665", ownShape.Index(24).Value);
    }

    [Theory]
    [InlineData("entry_month", "1998-06", 3, "51.5", "39.8", "27.792")]
    [InlineData("", "", 16, "302.5", "253.6", "225.811")]
    [InlineData("age", "18-34", 16, "144.2", "128.5", "127.492")]
    [InlineData("age", "35-44", 16, "108.3", "93.1", "78.903")]
    [InlineData("age", "45+", 16, "109.5", "95.5", "87.941")]
    public void One_curve_has_the_reference_wald_statistic(
        string column,
        string value,
        int freedom,
        params string[] expected
    )
    {
        var data = Louw.Where(row => column == "" || row[column] == value);
        foreach (var (law, wald) in Laws.Zip(expected))
            AssertWald(wald, freedom, SurvivalModel.Fit(data, Lookup.Law(law)));
    }

    [Theory]
    [InlineData("age", 50, "365.782", "323.196", "303.991")]
    [InlineData("age+score", 152, "576.467", "622.231", "728.257")]
    public void A_regression_has_the_reference_wald_statistic(
        string model,
        int freedom,
        params string[] expected
    )
    {
        foreach (var (law, wald) in Laws.Zip(expected))
            AssertWald(wald, freedom, Louw.Fit(model, law));
    }

    [Fact]
    public void The_entry_months_do_not_share_one_histogram()
    {
        var tests = Louw.Data().TestAgreement("entry_month");
        Near.Printed("142.36", tests.Statistic("entry_month", TestKind.Wald));
        Near.Printed("131.58", tests.Statistic("entry_month", TestKind.Pearson));
        Assert.All(tests, test => Assert.Equal(12, test.DegreesOfFreedom));
    }

    [Theory]
    [InlineData(Estimator.Newton)]
    [InlineData(Estimator.Constrained)]
    public void The_lognormal_maximum_is_not_the_printed_one(Estimator estimator)
    {
        var model = Louw.Fit("overall", "lognormal", estimator);
        var curve = model.Baseline;
        Near.Printed("3.902506", -curve.LogLambda / curve.Alpha);
        Near.Printed("0.870587", 1 / curve.Alpha);

        static double LogLikelihood(double mu, double sigma)
        {
            var law = new TextbookLaw("lognormal", Location: -mu / sigma, Shape: 1 / sigma);
            var entryMonths = Louw.Counts.GroupBy(row => row["entry_month"]).Select(Louw.Table);
            return entryMonths.Sum(law.LogLikelihood);
        }

        Near.Absolute(LogLikelihood(3.902506, 0.870587), model.LogLikelihood, 1e-6);
        Assert.True(LogLikelihood(3.872730, 0.863603) < model.LogLikelihood - 1);
    }

    [Fact]
    public void The_logit_indices_at_month_12_are_those_that_the_counts_give()
    {
        var data = new SurvivalData(Louw.Age, Louw.Score);
        foreach (var group in Louw.Counts.GroupBy(row => (Age: row["age"], Score: row["score"])))
        {
            var firstYear = Louw.Table(group)[0];
            Assert.Equal(12, firstYear.To);
            data.AddLifeTable([firstYear], group.Key.Age, group.Key.Score);
        }

        var specification = new ModelSpecification { Terms = ["age", "score"] };
        var model = SurvivalModel.Fit(data, LifetimeDistribution.FixedTimeLogit, specification);
        Near.Printed("1.171313", Math.Exp(model.Coefficient("age", "18-34").Estimate.Value));
        Near.Printed("2.277625", Math.Exp(model.Coefficient("score", "Low").Estimate.Value));
    }

    [Fact]
    public void The_loglogistic_effect_of_a_low_score_is_not_the_printed_one()
    {
        var low = Louw.Fit("age+score", "loglogistic").Coefficient("score", "Low");
        Near.Printed("1.047686", low.Estimate.Value);
    }

    [Fact]
    public void Weibull_odds_are_the_exponential_of_the_cumulative_hazard_less_one()
    {
        var curve = Louw.Fit("overall", "weibull").Baseline;
        var cumulativeHazard = Math.Exp(-7.39252037) * Math.Pow(24, 1.84342874);
        Near.Relative(Math.Exp(cumulativeHazard) - 1, curve.Odds(24), 1e-6);

        // The thesis misprints the formula, but not these values.
        Near.Printed("0.061941", curve.Odds(12));
        Near.Printed("0.240693", curve.Odds(24));
    }

    private static void AssertCurve(string logLambda, string alpha, SurvivalCurve curve)
    {
        Near.Printed(logLambda, curve.LogLambda);
        Near.Printed(alpha, curve.Alpha);
    }

    private static void AssertWald(string expected, int freedom, SurvivalModel model)
    {
        var fit = model.AssessFit();
        Near.Printed(expected, fit.Wald);
        Assert.Equal(freedom, fit.WaldDegreesOfFreedom);
        Assert.Equal(fit.Wald / model.Policies, fit.Discrepancy);
    }
}
