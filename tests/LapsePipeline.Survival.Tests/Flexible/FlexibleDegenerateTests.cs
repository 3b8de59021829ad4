namespace LapsePipeline.Survival.Tests;

/// <summary>
/// A level without lapses or policies is in <see cref="DegenerateDataTests"/>, for every
/// distribution.
/// </summary>
public class FlexibleDegenerateTests
{
    private static readonly KnownHazard Truth = KnownHazard.WithRenewalsAndShock;

    private static readonly Dictionary<string, LifeTableRow[][]> Hopeless = new()
    {
        ["no tables"] = [],
        ["nobody at risk"] = [Monthly(0, 0, 0)],
        ["no lapses"] = [Monthly(50, 0, 0, 0)],
        ["all lapse at once"] = [Monthly(50, 50)],
        ["lapses only at first"] = [Monthly(50, 20, 0, 0)],
        ["one interval"] = [Monthly(50, 20), Monthly(50, 10)],
        ["no level has an estimate"] = [Monthly(50, 50), Monthly(50, 0, 0)],
    };

    private static readonly Dictionary<string, LifeTableRow[][]> Awkward = new()
    {
        ["one policy"] = [Monthly(1, 0, 0, 1)],
        ["one lapse"] = [Monthly(1000, [.. new double[20], 1, .. new double[20]])],
        ["all lapse in one later month"] = [Monthly(1000, [.. new double[12], 1000])],
        ["the last all lapse"] = [Monthly(100, 10, 10, 80)],
        ["lapses stop"] = [Monthly(10_000, [500, 400, 300, .. new double[100]])],
        ["levels never meet"] = [Monthly(50, 5, 5), [new(10, 11, 50, 5), new(11, 12, 45, 5)]],
        ["a late start"] =
        [
            [new(500, 501, 100, 5), new(501, 502, 95, 5)],
        ],
        ["tiny counts"] = [Monthly(1e-6, 1e-7, 2e-7, 1e-7)],
        ["few lapses among very many"] = [Monthly(1e15, 1, 3, 0, 2)],
        ["tiny and vast intervals"] =
        [
            [new(0, 1e-6, 100, 5), new(1e-6, 1e6, 95, 5)],
        ],
    };

    public static TheoryData<string> HopelessCases => [.. Hopeless.Keys];

    public static TheoryData<string> AwkwardCases => [.. Awkward.Keys];

    [Theory]
    [MemberData(nameof(HopelessCases))]
    public void Data_that_cannot_support_a_curve_gets_the_reason_that_a_law_gives(string name)
    {
        var model = FlexibleFit.Of(Hopeless[name]);
        var law = FlexibleFit.Of(LifetimeDistribution.Weibull, Hopeless[name]);

        Assert.Equal(FitStatus.NotEstimable, model.Status);
        Assert.Equal(law.Reason, model.Reason);
        AssertSound(model);
    }

    [Theory]
    [MemberData(nameof(AwkwardCases))]
    public void Awkward_data_gets_finite_figures_or_a_reason(string name) =>
        AssertSound(FlexibleFit.Of(Awkward[name]));

    [Fact]
    [Trait("Category", "Slow")]
    public void Random_tables_get_finite_figures_or_a_reason()
    {
        var random = new Random(12);
        for (var trial = 0; trial < 300; trial++)
        {
            var tables = Enumerable.Range(0, random.Next(1, 4)).Select(_ => RandomTable(random));
            AssertSound(FlexibleFit.Of([.. tables]));
        }
    }

    [Theory]
    [InlineData(1e3)]
    [InlineData(1e6)]
    [InlineData(1e9)]
    public void Huge_counts_are_fitted_by_their_raw_rates(double scale)
    {
        LifeTableRow Scaled(LifeTableRow row) =>
            row with
            {
                AtRisk = row.AtRisk * scale,
                Lapses = row.Lapses * scale,
            };

        var table = Truth.Draw(10_000, 48, seed: 1);
        var model = FlexibleFit.Of([.. table.Select(Scaled)]);

        Assert.Equal(FitStatus.Fitted, model.Status);
        AssertSound(model);
        foreach (var row in table)
        {
            var rate = model.Baseline.LapseProbability(row.From, row.To).Value;
            Near.Relative(row.Lapses / row.AtRisk, rate, 1e-3);
        }
    }

    [Fact]
    public void Single_lifetimes_and_tables_with_different_boundaries_are_refused()
    {
        var mixed = FlexibleFit.DataOf(Monthly(100, 10, 10, 10));
        mixed.Add(Lifetime.Exact(1.5), "a");
        var lifetimes = FlexibleFit.DataOf();
        lifetimes.Add(Lifetime.Exact(3), "a");
        lifetimes.Add(Lifetime.Censored(5), "a");
        var overlapping = FlexibleFit.DataOf(Monthly(100, 10, 10, 10), [new(0, 2, 100, 20)]);

        Assert.All([mixed, lifetimes, overlapping], data =>
        {
            var model = SurvivalModel.Fit(data, LifetimeDistribution.Flexible);
            Assert.Equal(FitStatus.NotEstimable, model.Status);
            Assert.Contains("needs life tables that share their boundaries", model.Reason);
        });
    }

    [Fact]
    public void A_table_with_too_many_cells_is_refused_with_the_limit()
    {
        var model = FlexibleFit.Of(Monthly(1e6, [.. Enumerable.Repeat(1.0, 100_001)]));

        Assert.Equal(FitStatus.NotEstimable, model.Status);
        Assert.Contains("100,001 cells", model.Reason);
    }

    private static LifeTableRow[] Monthly(double policies, params double[] lapses)
    {
        var rows = new LifeTableRow[lapses.Length];
        var atRisk = policies;
        for (var month = 0; month < rows.Length; month++)
        {
            rows[month] = new LifeTableRow(month, month + 1, atRisk, lapses[month]);
            atRisk -= lapses[month];
        }

        return rows;
    }

    // From one policy to 100,000, with rates from 0.1% to certainty.
    private static LifeTableRow[] RandomTable(Random random)
    {
        var policies = (int)Math.Pow(10, 5 * random.NextDouble() * random.NextDouble());
        var typicalRate = Math.Pow(10, -3 * random.NextDouble());
        var lapses = new double[random.Next(1, 20)];
        for (var month = 0; month < lapses.Length; month++)
        {
            var rate = Math.Min(1, 2 * typicalRate * random.NextDouble());
            lapses[month] = Draws.Binomial(random, rate, policies - (int)lapses.Sum());
        }

        return Monthly(policies, lapses);
    }

    private static void AssertSound(SurvivalModel model)
    {
        if (model.Status != FitStatus.Fitted)
        {
            Assert.NotEmpty(model.Reason);
            Assert.Empty(model.Coefficients);
            Assert.Null(model.EffectiveParameters);
            Assert.Null(model.Baseline.Median);
            return;
        }

        Assert.InRange(model.LogLikelihood.Value, double.MinValue, 0);
        Assert.InRange(model.EffectiveParameters.Value, 0.99, double.MaxValue);
        Assert.All(model.TestTerms(), test => Assert.InRange(test.PValue, 0, 1));
        Assert.All(model.Coefficients, found => AssertFinite(found.StandardError));
        Assert.All(FlexibleFit.Risk.Levels, level => AssertSound(model.Curve(level)));
    }

    private static void AssertSound(SurvivalCurve curve)
    {
        Assert.True(curve.IsKnown || curve.Reason is not null);
        AssertFinite(curve.Mean);
        AssertOrdered(curve.Median);
        foreach (var time in new[] { 0, 1.5, 24, 1e4 })
        {
            AssertOrdered(curve.Survival(time));
            AssertOrdered(curve.Hazard(time));
            AssertOrdered(curve.Index(time));
            AssertOrdered(curve.RiskScore(time));
            AssertOrdered(curve.TimeRatio(time));
            AssertOrdered(curve.MedianRemaining(time));
            AssertOrdered(curve.LapseProbability(time, time + 12));
        }
    }

    private static void AssertFinite(double? figure) => Assert.True(double.IsFinite(figure ?? 0));

    private static void AssertOrdered(Estimate estimate)
    {
        if (estimate is null)
            return;

        Assert.InRange(estimate.Lower ?? 0, 0, estimate.Value);
        Assert.InRange(estimate.Upper ?? estimate.Value, estimate.Value, double.MaxValue);
    }
}
