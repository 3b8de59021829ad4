namespace LapsePipeline.Survival.Tests;

/// <summary>A flexible curve against its own survival, within the data and past it.</summary>
public class FlexibleCurveTests
{
    private const int Months = 60;
    private const double Exact = 1e-8;

    private static readonly KnownHazard Truth = KnownHazard.WithRenewalsAndShock;
    private static readonly LifeTableRow[] Low = Truth.Times(0.5).Draw(50_000, Months, seed: 1);
    private static readonly LifeTableRow[] High = Truth.Draw(50_000, Months, seed: 2);
    private static readonly SurvivalModel Model = FlexibleFit.Of(Low, High);
    private static readonly SurvivalCurve Curve = Model.Curve("b");

    public static TheoryData<double> Times => [0.25, 12, 30.5, Months, 100.75, 700];

    [Theory]
    [MemberData(nameof(Times))]
    public void Survival_is_what_the_monthly_hazards_leave(double time)
    {
        var cumulative = Enumerable
            .Range(0, (int)Math.Ceiling(time))
            .Sum(month => Curve.Hazard(month + 0.5).Value * Math.Min(1, time - month));
        Near.Relative(Math.Exp(-cumulative), Survival(time), Exact);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(25)]
    [InlineData(50)]
    [InlineData(75)]
    [InlineData(99.9)]
    public void A_percentile_is_where_survival_has_fallen_so_far(double percent)
    {
        var percentile = Curve.Percentile(percent);

        Near.Relative(1 - percent / 100, Survival(percentile.Value), Exact);
        Assert.True(percentile.Cover(percentile.Value));
    }

    [Fact]
    public void The_limits_of_the_median_are_those_of_survival_read_off_the_curve()
    {
        var median = Curve.Median;
        var half = Curve.Survival(median.Value);

        Near.Relative(half.Upper.Value, Survival(median.Lower.Value), Exact);
        Near.Relative(half.Lower.Value, Survival(median.Upper.Value), Exact);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30.5)]
    [InlineData(700)]
    [Trait("Category", "Slow")]
    public void The_mean_is_the_area_under_survival(double time)
    {
        // Survival bends only at whole months, and after 2,000 more there is next to none.
        var area = Enumerable
            .Range((int)time, 2000)
            .Sum(month => AreaBySimpson(Math.Max(time, month), month + 1));
        Near.Relative(area / Survival(time), Curve.MeanRemaining(time), 1e-6);
    }

    [Theory]
    [MemberData(nameof(Times))]
    public void What_remains_for_a_policy_in_force_follows_from_survival(double time)
    {
        var toHalf = Curve.MedianRemaining(time).Value;
        var inAYear = Curve.LapseProbability(time, time + 12).Value;

        Near.Relative(0.5, Survival(time + toHalf) / Survival(time), Exact);
        Near.Relative(1 - Survival(time + 12) / Survival(time), inAYear, Exact);
    }

    [Theory]
    [MemberData(nameof(Times))]
    public void Indices_set_the_group_against_the_baseline(double time)
    {
        var baseline = Model.Baseline;
        var ofBaseline = baseline.Survival(time).Value;
        var index = (1 / Survival(time) - 1) / (1 / ofBaseline - 1);
        var riskScore = Curve.Hazard(time).Value / baseline.Hazard(time).Value;

        Near.Relative(index, Curve.Index(time).Value, Exact);
        Near.Relative(riskScore, Curve.RiskScore(time).Value, Exact);
        Near.Relative(ofBaseline, Survival(time * Curve.TimeRatio(time).Value), Exact);
        Assert.True(Curve.Index(time).Cover(index));
        Assert.True(Curve.RiskScore(time).Cover(riskScore));
    }

    [Fact]
    public void The_fit_is_the_sum_of_its_groups()
    {
        var low = Model.Curve("a");
        var logLikelihood = low.LogLikelihood(Low) + Curve.LogLikelihood(High);
        var parameters = low.EffectiveParameters(Low) + Curve.EffectiveParameters(High);

        Near.Relative(logLikelihood.Value, Model.LogLikelihood, Exact);
        Near.Relative(parameters.Value, Model.EffectiveParameters, 1e-6);
        Near.Relative(2 * (parameters - logLikelihood).Value, Model.Aic, Exact);
    }

    [Fact]
    public void Deviance_is_the_binomial_one()
    {
        var expected = 100 * Curve.LapseProbability(0, 12).Value;
        var deviance = 2 * (30 * Math.Log(30 / expected) + 70 * Math.Log(70 / (100 - expected)));
        Near.Relative(deviance, Curve.Deviance([new(0, 12, 100, 30)]), Exact);
    }

    // The truth has all but levelled off by the fifth year. That year's 3,000 lapses give its level
    // to 2%, and its trend is smoothed, so 10% is ample for the one and tells it from the first
    // year's, which is half as high again.
    [Theory]
    [InlineData(6)]
    [InlineData(15)]
    [InlineData(100)]
    public void Past_the_data_the_last_level_goes_on(int year)
    {
        var lastYear = 1 - Truth.Survival(Months) / Truth.Survival(Months - 12);
        Near.Relative(lastYear, Curve.LapseProbability(12 * year, 12 * year + 12).Value, 0.1);
    }

    [Theory]
    [InlineData(6)]
    [InlineData(15)]
    [InlineData(100)]
    public void Past_the_data_renewals_repeat(int year)
    {
        var atRenewal = Curve.Hazard(12 * year + 0.5).Value;
        var monthAfter = Curve.Hazard(12 * year + 1.5).Value;
        Assert.InRange(atRenewal / monthAfter, 2, 4);
    }

    [Fact]
    public void Past_the_data_limits_widen_with_the_distance()
    {
        int[] years = [4, 6, 10, 19];
        var widths = years.Select(year =>
            Curve.LapseProbability(12 * year, 12 * year + 12).LogWidth()
        );
        Assert.All(widths.Zip(widths.Skip(1)), pair => Assert.True(pair.Second > pair.First));
    }

    private static double AreaBySimpson(double from, double to) =>
        (to - from) * (Survival(from) + 4 * Survival((from + to) / 2) + Survival(to)) / 6;

    private static double Survival(double time) => Curve.Survival(time).Value;
}
