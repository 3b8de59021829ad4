namespace LapsePipeline.Survival.Tests;

/// <summary>
/// Lifetimes that are known only roughly, or very nearly. The figures are R's survreg.
/// </summary>
public class CensoringTests
{
    private static readonly double[] Times = [10, 20, 30, 45, 60];

    [Fact]
    public void Lapses_known_only_to_precede_a_time_are_enough()
    {
        var data = new SurvivalData();
        data.Add(Lifetime.Between(0, 12) with { Count = 10 });
        data.Add(Lifetime.Censored(12) with { Count = 90 });
        data.Add(Lifetime.Between(0, 24) with { Count = 30 });
        data.Add(Lifetime.Censored(24) with { Count = 70 });

        var curve = SurvivalModel.Fit(data, LifetimeDistribution.Weibull).Baseline;

        Near.Printed("1.75928", curve.Alpha);
        Near.Printed("35.013", curve.Median.Value);
    }

    [Theory]
    [InlineData(1e-12)]
    [InlineData(1e-9)]
    [InlineData(1e-6)]
    [InlineData(1e-4)]
    [InlineData(3e-4)]
    [Trait("Category", "Slow")]
    public void A_narrow_interval_has_the_likelihood_of_an_exact_lapse_times_its_width(double width)
    {
        var narrow = DataOf(time => Lifetime.Between(time - width / 2, time + width / 2));
        var logWidths = Times.Sum(time => Math.Log(time + width / 2 - (time - width / 2)));

        Near.Printed(
            "30.976",
            SurvivalModel.Fit(narrow, LifetimeDistribution.Weibull).Baseline.Median.Value
        );
        foreach (var law in LifetimeDistribution.All.Where(law => law.IsParametric))
        {
            var exact = SurvivalModel.Fit(DataOf(Lifetime.Exact), law);
            var model = SurvivalModel.Fit(narrow, law);
            Assert.Equal(exact.Status, model.Status);
            if (exact.LogLikelihood is { } ofExact)
                Near.Absolute(ofExact + logWidths, model.LogLikelihood, 1e-8);
        }
    }

    private static SurvivalData DataOf(Func<double, Lifetime> lifetimeAt)
    {
        var data = new SurvivalData();
        foreach (var time in Times)
            data.Add(lifetimeAt(time));
        return data;
    }
}
