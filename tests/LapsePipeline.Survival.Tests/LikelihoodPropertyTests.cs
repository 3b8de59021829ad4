using MathNet.Numerics;

namespace LapsePipeline.Survival.Tests;

public class LikelihoodPropertyTests
{
    private static readonly Factor Side = new("side", ["a", "b"]);
    private static readonly ModelSpecification OwnCurves = new() { Terms = ["side"], ShapeBy = "side" };

    public static TheoryData<string> Laws => ["weibull", "loglogistic", "lognormal"];

    [Theory]
    [MemberData(nameof(Laws))]
    public void Analytic_derivatives_equal_numeric_ones(string law)
    {
        var random = new Random(1);
        for (var trial = 0; trial < 20; trial++)
        {
            var solution = SurvivalModel.Fit(DataOf(Lifetimes(random)), Louw.Law(law), OwnCurves).Solution;
            var at = solution.Maximum.Parameters.Select(value => value + 0.2 * (random.NextDouble() - 0.5)).ToArray();
            var analytic = Evaluation.Of(solution.Likelihood, at);
            for (var i = 0; i < at.Length; i++)
            {
                Evaluation Moved(double by) => Evaluation.Of(solution.Likelihood, [.. at.Select((value, k) => k == i ? value + by : value)]);
                var (above, below) = (Moved(1e-5), Moved(-1e-5));
                Near.Absolute((above.Value - below.Value) / 2e-5, analytic.Gradient[i], 1e-5);
                for (var j = 0; j < at.Length; j++) Near.Absolute((below.Gradient[j] - above.Gradient[j]) / 2e-5, analytic.Information[i * at.Length + j], 1e-4);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Laws))]
    public void Counted_rows_equal_repeated_rows_in_any_order(string law)
    {
        var random = new Random(2);
        for (var trial = 0; trial < 20; trial++)
        {
            var counted = Lifetimes(random);
            var repeated = counted.SelectMany(row => Enumerable.Repeat((row.Lifetime with { Count = 1 }, row.Level), (int)row.Lifetime.Count)).ToArray();
            random.Shuffle(repeated);
            Assert.Equal(SurvivalModel.Fit(DataOf(counted), Louw.Law(law), OwnCurves).Coefficients, SurvivalModel.Fit(DataOf(repeated), Louw.Law(law), OwnCurves).Coefficients);
        }
    }

    [Fact]
    public void The_likelihood_of_mixed_lifetimes_is_the_textbook_one()
    {
        var lifetimes = Lifetimes(new Random(3));
        var model = SurvivalModel.Fit(DataOf(lifetimes), LifetimeDistribution.Weibull);
        var (alpha, scale) = (model.Baseline.Alpha.Value, Math.Exp(-model.Baseline.LogLambda.Value / model.Baseline.Alpha.Value));
        double Survival(double time) => Math.Exp(-Math.Pow(time / scale, alpha));

        var expected = lifetimes.Select(row => row.Lifetime).Sum(lifetime => lifetime.Count * Math.Log(
            (lifetime.Lower == lifetime.Upper ? MathNet.Numerics.Distributions.Weibull.PDF(alpha, scale, lifetime.Lower) : Survival(lifetime.Lower) - Survival(lifetime.Upper))
            / Survival(lifetime.Entry)));
        Near.Relative(expected, model.LogLikelihood, 1e-10);
    }

    [Theory]
    [MemberData(nameof(Laws))]
    public void Means_medians_and_hazards_follow_from_the_survival_curve(string law)
    {
        var curve = Louw.Fit("age+score", law).Curve("18-34", "Low");
        double Survival(double time) => curve.Survival(time).Value;
        foreach (var time in new[] { 0.0, 6, 30, 120, 600 })
        {
            var area = Integrate.DoubleExponential(x => Survival(time + Math.Exp(x)) / Survival(time) * Math.Exp(x), -25, 25, 1e-10);
            Near.Relative(area, curve.MeanRemaining(time), 1e-6);
            Near.Relative(0.5, Survival(time + curve.MedianRemaining(time).Value) / Survival(time), 1e-8);
            Near.Relative(1 - Survival(time + 12) / Survival(time), curve.LapseProbability(time, time + 12).Value, 1e-8);
            if (time > 0) Near.Relative(Math.Log(Survival(time - 1e-3) / Survival(time + 1e-3)) / 2e-3, curve.Hazard(time).Value, 1e-6);
        }

        Near.Relative(0.05, Survival(curve.Percentile(95).Value), 1e-9);
        Near.Relative(curve.Median.Lower.Value, curve.MedianRemaining(0).Lower, 1e-9);
    }

    [Fact]
    public void A_loglogistic_with_a_heavy_tail_has_no_mean()
    {
        var data = new SurvivalData();
        data.AddLifeTable([new(0, 12, 1000, 300), new(12, 24, 700, 90), new(24, 36, 610, 50)]);
        var curve = SurvivalModel.Fit(data, LifetimeDistribution.LogLogistic).Baseline;
        Assert.InRange(curve.Alpha.Value, 0.1, 1);
        Assert.Null(curve.Mean);
        Assert.NotNull(curve.Median);
    }

    [Fact]
    public void Rare_lapses_in_a_huge_book_keep_their_digits()
    {
        var data = new SurvivalData();
        data.AddLifeTable([new(0, 1, 1e12, 10), new(1, 2, 1e12 - 10, 30)]);
        Near.Absolute(2, SurvivalModel.Fit(data, LifetimeDistribution.Weibull).Baseline.Alpha, 1e-8);
    }

    private static (Lifetime Lifetime, string Level)[] Lifetimes(Random random) =>
    [
        .. Enumerable.Range(0, 60).Select(i =>
        {
            var time = random.Next(4, 30);
            var lifetime = (i % 3) switch { 0 => Lifetime.Exact(time), 1 => Lifetime.Censored(time), _ => Lifetime.Between(time, time + random.Next(1, 9)) };
            return (lifetime with { Entry = random.Next(4), Count = random.Next(1, 4) }, Side.Levels[i % 2]);
        }),
    ];

    private static SurvivalData DataOf((Lifetime Lifetime, string Level)[] rows)
    {
        var data = new SurvivalData(Side);
        foreach (var (lifetime, level) in rows) data.Add(lifetime, level);
        return data;
    }
}
