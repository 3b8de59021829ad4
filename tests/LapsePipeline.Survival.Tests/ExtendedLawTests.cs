using MathNet.Numerics;

namespace LapsePipeline.Survival.Tests;

/// <summary>The generalised gamma and the Weibull cure model.</summary>
public class ExtendedLawTests
{
    private const string Gamma = "generalised_gamma";
    private const string Cure = "weibull_cure";

    // By a direct search with scipy on Louw's counts.
    [Theory]
    [InlineData("overall", Gamma, "-10456.4448", "mu 3.83436, sigma 0.94896, q -0.32080")]
    [InlineData("overall", Cure, "-10445.5773", "ln_lambda -8.06829, alpha 2.41975")]
    [InlineData("age+score", Gamma, "-9807.4830", "sigma 0.47548, q 1.14891")]
    [InlineData("age+score", Cure, "-9777.1781", "ln_lambda -8.25657, alpha 2.52139")]
    public void Louws_counts_give_the_reference_fits(
        string model,
        string law,
        string logLikelihood,
        string coefficients
    )
    {
        var fit = Louw.Fit(model, law);

        Near.Printed(logLikelihood, fit.LogLikelihood);
        foreach (var coefficient in coefficients.Split(", ").Select(text => text.Split(' ')))
            Near.Printed(coefficient[1], fit.Coefficient(coefficient[0]).Estimate.Value);
    }

    [Fact]
    public void On_Louws_counts_the_median_is_51_months_or_never()
    {
        var cure = Louw.Fit("overall", Cure).Baseline;

        Near.Printed("51.26", Louw.Fit("overall", Gamma).Baseline.Median.Value);
        Near.Printed("0.58286", cure.Survival(1e6).Value);
        Assert.Null(cure.Median);
        Assert.Null(cure.Mean);
    }

    [Theory]
    [InlineData(Gamma, 3.5, 0.8, 0)]
    [InlineData(Gamma, 3.5, 0.8, 0.02)]
    [InlineData(Gamma, 3.5, 0.8, -0.02)]
    [InlineData(Gamma, 3.5, 0.5, 3)]
    [InlineData(Gamma, 2.5, 0.4, -2)]
    [InlineData(Cure, -0.5, 1.5, -5)]
    [InlineData(Cure, -7, 1.5, -5)]
    public void A_table_that_follows_a_law_gives_it_back_even_with_late_entry(
        string name,
        double location,
        double shape,
        double third
    )
    {
        var truth = new TextbookLaw(name, location, shape, third);

        var model = SurvivalModel.Fit(Following(truth, from: 6), Lookup.Law(name));

        var estimates = TextbookLaw
            .TermsOf(name)
            .Select(term => model.Coefficient(term).Estimate.Value);
        Assert.All(estimates.Zip([location, shape, third]), pair =>
            Near.Absolute(pair.Second, pair.First, 1e-5)
        );

        var curve = model.Baseline;
        var slope = (truth.LogSurvival(29.999) - truth.LogSurvival(30.001)) / 0.002;
        Near.Relative(slope, curve.Hazard(30).Value, 1e-5);
        Near.Absolute(Math.Log(0.5), truth.LogSurvival(curve.Median.Value), 1e-5);
    }

    [Theory]
    [InlineData(0.8, 0)]
    [InlineData(0.5, 3)]
    [InlineData(0.4, -1)]
    public void The_mean_of_a_generalised_gamma_is_the_area_under_its_curve(double sigma, double q)
    {
        var truth = new TextbookLaw(Gamma, 3.5, sigma, q);
        double AreaFrom(double time) =>
            Integrate.GaussLegendre(
                log => Math.Exp(log + truth.LogSurvival(Math.Exp(log))),
                Math.Log(time),
                20,
                1024
            );

        var curve = SurvivalModel.Fit(Following(truth, from: 0), Lookup.Law(Gamma)).Baseline;

        Near.Relative(AreaFrom(1e-9), curve.Mean, 1e-5);
        Near.Relative(
            AreaFrom(40) / Math.Exp(truth.LogSurvival(40)),
            curve.MeanRemaining(40),
            1e-5
        );
    }

    [Fact]
    public void With_nobody_cured_the_cure_model_is_the_Weibull()
    {
        // Lapses quicken faster than any Weibull's, so the best cured share would be below 0.
        var data = Following(new TextbookLaw(Gamma, 3.5, 0.5, 2), from: 0);

        var weibull = SurvivalModel.Fit(data, LifetimeDistribution.Weibull);
        var cure = SurvivalModel.Fit(data, LifetimeDistribution.WeibullCure);

        Near.Absolute(weibull.LogLikelihood.Value, cure.LogLikelihood, 1e-7);
        Near.Relative(weibull.Baseline.Median.Value, cure.Baseline.Median.Value, 1e-7);
        Near.Relative(weibull.Baseline.Median.Upper.Value, cure.Baseline.Median.Upper, 1e-6);
        Assert.Null(cure.Coefficient("logit_cured").Estimate);
    }

    [Fact]
    public void A_level_with_nobody_cured_takes_the_baseline_with_it()
    {
        var data = new SurvivalData(new Factor("kind", ["none cured", "a", "b", "c", "d"]));
        data.AddLifeTable(Rows(new TextbookLaw(Gamma, 3.4, 0.6, 1.3), from: 0), "none cured");
        foreach (var level in new[] { "a", "b", "c", "d" })
            data.AddLifeTable(Rows(new TextbookLaw(Cure, 0, 1.5, -5), from: 0), level);

        var model = SurvivalModel.Fit(data, Lookup.Law(Cure), new() { Terms = ["kind"] });

        // The mean of the logits is minus infinity, which leaves the Weibull that all share.
        var alpha = model.Coefficient("alpha").Estimate.Value;
        var logLambda = model.Coefficient("ln_lambda").Estimate.Value;
        var ofWeibull = Math.Exp((Math.Log(Math.Log(2)) - logLambda) / alpha);
        var ofLevel = model.Curve("none cured").Median;
        Assert.Null(model.Coefficient("logit_cured").Estimate);
        Near.Relative(ofWeibull, model.Baseline.Median.Value, 1e-9);
        Near.Relative(ofLevel.Upper.Value, model.Baseline.Median.Upper, 1e-6);
        Assert.True(model.Curve("a").Index(12).Upper < 1);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(Gamma, 3.5, 0.8, 0)]
    [InlineData(Cure, -1, 1.5, -5)]
    [InlineData(Cure, -30, 1.5, -5)]
    public void Limits_of_the_median_cover_the_truth(
        string name,
        double location,
        double shape,
        double third
    )
    {
        const int Books = 400;
        var truth = new TextbookLaw(name, location, shape, third);
        var random = new Random(16);

        var medians = Enumerable
            .Range(0, Books)
            .Select(_ =>
                SurvivalModel
                    .Fit(Following(truth, from: 0, random), Lookup.Law(name))
                    .Baseline.Median
            );

        bool Covers(Estimate median) =>
            truth.LogSurvival(median.Lower.Value) > Math.Log(0.5)
            && truth.LogSurvival(median.Upper.Value) < Math.Log(0.5);
        Assert.InRange(medians.Count(Covers), 0.92 * Books, 0.98 * Books);
    }

    [Fact]
    public void Exact_lapses_have_the_density_of_the_formula()
    {
        var random = new Random(3);
        double[] times =
        [
            .. Enumerable
                .Range(0, 200)
                .Select(_ => 20 * Math.Pow(-Math.Log(random.NextDouble()), 0.7)),
        ];
        var data = new SurvivalData();
        Array.ForEach(times, time => data.Add(Lifetime.Exact(time)));
        data.Add(Lifetime.Censored(80) with { Count = 20 });

        Assert.All([Gamma, Cure], name =>
        {
            var model = SurvivalModel.Fit(data, Lookup.Law(name));
            var fitted = Array.ConvertAll(TextbookLaw.TermsOf(name), term =>
                model.Coefficient(term).Estimate.Value
            );
            var law = new TextbookLaw(name, fitted[0], fitted[1], fitted[2]);
            double Survival(double time) => Math.Exp(law.LogSurvival(time));
            var ofLapses = times.Sum(time =>
                Math.Log((Survival(time - 1e-4) - Survival(time + 1e-4)) / 2e-4)
            );
            Near.Absolute(ofLapses + 20 * law.LogSurvival(80), model.LogLikelihood, 1e-4);
        });
    }

    private static SurvivalData Following(TextbookLaw law, int from, Random random = null)
    {
        var data = new SurvivalData();
        data.AddLifeTable(Rows(law, from, random));
        return data;
    }

    /// <summary>Five years by half years: the expected counts, or else a draw of 3,000.</summary>
    private static List<LifeTableRow> Rows(TextbookLaw law, int from, Random random = null)
    {
        var rows = new List<LifeTableRow>();
        var atRisk = random is null ? 1e6 : 3000;
        for (var month = from; month < 60; month += 6)
        {
            var rate = 1 - Math.Exp(law.LogSurvival(month + 6) - law.LogSurvival(month));
            var lapses = random is null
                ? atRisk * rate
                : MathNet.Numerics.Distributions.Binomial.Sample(random, rate, (int)atRisk);
            rows.Add(new LifeTableRow(month, month + 6, atRisk, lapses));
            atRisk -= lapses;
        }

        return rows;
    }
}
