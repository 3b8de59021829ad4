using MathNet.Numerics.Distributions;

namespace LapsePipeline.Survival.Tests;

public class DegenerateDataTests(ITestOutputHelper output)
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
    public void A_level_without_a_finite_estimate_is_left_out_and_the_rest_is_fitted_as_if_it_were_absent(double policies, double lapses, string reason)
    {
        foreach (var law in LifetimeDistribution.All)
        {
            var model = SurvivalModel.Fit(Tables(Mild, Severe, [new(0, 12, policies, lapses)]), law, ByRisk);
            var without = new SurvivalData(new Factor("risk", ["a", "b"]));
            without.AddLifeTable(Mild, "a");
            without.AddLifeTable(Severe, "b");

            Assert.Equal(SurvivalModel.Fit(without, law, ByRisk).Curve("a").Index(12), model.Curve("a").Index(12));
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
        var curve = SurvivalModel.Fit(Tables(Mild, [new(0, 12, 50, 0)]), LifetimeDistribution.Weibull, ByRisk).Curve("a");
        Assert.NotNull(curve.Median);
        Assert.Null(curve.Index(12));
        Assert.Null(curve.RiskScore(12));
        Assert.Contains("only level", curve.Reason);
    }

    [Fact]
    public void Data_that_cannot_support_a_curve_says_why()
    {
        AssertNotEstimable(Tables(), "no policies");
        AssertNotEstimable(Tables([new LifeTableRow(0, 12, 50, 0), new(12, 24, 50, 0)]), "no lapses");
        AssertNotEstimable(Tables([new LifeTableRow(0, 12, 50, 50)]), "no survivor");
        AssertNotEstimable(Tables([new LifeTableRow(0, 12, 50, 20), new(12, 24, 30, 0)]), "first interval");
        AssertNotEstimable(Tables([new LifeTableRow(0, 12, 50, 20)], [new(0, 12, 50, 10)]), "Only one interval");
    }

    [Fact]
    public void Two_factors_that_say_the_same_thing_are_named()
    {
        var data = new SurvivalData(Risk, Twin);
        data.AddLifeTable(Mild, "a", "b");
        data.AddLifeTable(Severe, "b", "c");
        AssertNotEstimable(data, "twin says the same thing as risk", new() { Terms = ["risk", "twin"] });
    }

    [Fact]
    public void An_empty_cell_of_an_interaction_is_named()
    {
        var data = new SurvivalData(Risk, Twin);
        foreach (var levels in new[] { new[] { "a", "a" }, ["a", "b"], ["b", "a"] }) data.AddLifeTable(Mild, levels);
        AssertNotEstimable(data, "b:b has no policies", new() { Terms = ["risk", "twin", "risk:twin"] });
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
            var model = SurvivalModel.Fit(data, Louw.Law(law), new() { Estimator = estimator });
            Assert.Equal(FitStatus.NotConverged, model.Status);
            Assert.Empty(model.Coefficients);
            Assert.Null(model.LogLikelihood);
        }
    }

    [Fact]
    public void Each_of_ten_thousand_random_tables_is_at_a_maximum_or_has_a_reason()
    {
        var random = new Random(10_000);
        var counts = new SortedDictionary<FitStatus, int>();
        for (var trial = 0; trial < 10_000; trial++)
        {
            var tables = Enumerable.Range(0, random.Next(1, 4)).Select(_ => RandomTable(random)).ToArray();
            var law = LifetimeDistribution.All[trial % 3];
            var model = SurvivalModel.Fit(Tables(tables), law, ByRisk with { ShapeBy = trial % 5 == 0 ? "risk" : null });
            counts[model.Status] = counts.GetValueOrDefault(model.Status) + 1;
            if (model.Status == FitStatus.Fitted) AssertAtMaximum(model, tables, trial % 5 == 0);
            else Assert.True(model.Reason.Length > 20 && model.Coefficients.Count == 0);

            // Two intervals with both a lapse and a survivor pin a curve down, so such a table must not be given up on.
            if (tables.All(table => table.Count(row => row.Lapses > 0 && row.Lapses < row.AtRisk) >= 2)) Assert.Equal(FitStatus.Fitted, model.Status);
        }

        output.WriteLine(string.Join(", ", counts));
        Assert.Contains(
            $"{counts[FitStatus.Fitted]:N0} are fitted, {counts[FitStatus.NotEstimable]:N0} are `not_estimable` and {counts[FitStatus.NotConverged]:N0} are `not_converged`",
            File.ReadAllText(Repository.File("docs/validation.md")));
    }

    [Fact]
    public void Random_tables_never_break_the_other_methods()
    {
        var random = new Random(11);
        for (var trial = 0; trial < 1200; trial++)
        {
            var data = Tables([.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => RandomTable(random))]);
            var model = SurvivalModel.Fit(data, LifetimeDistribution.All[trial % 7], ByRisk with { Estimator = Estimator.Constrained });
            Assert.Equal(model.Status == FitStatus.Fitted, model.Reason is null);
            Assert.All(model.Coefficients, coefficient => Assert.True(double.IsFinite(coefficient.StandardError ?? 0)));
            Assert.All(model.TestTerms(), test => Assert.InRange(test.PValue, 0, 1));
            if (trial % 7 < 3 && model.Status == FitStatus.Fitted) Near.Absolute(SurvivalModel.Fit(data, model.Distribution, ByRisk).LogLikelihood.Value, model.LogLikelihood, 1e-3);
        }
    }

    // Against a likelihood written here from the formula: the score is zero in every direction, and the curvature negative.
    private static void AssertAtMaximum(SurvivalModel model, LifeTableRow[][] tables, bool ownShapes)
    {
        var groups = tables.Select((table, i) => (Table: table, Curve: model.Curve(Risk.Levels[i]))).Where(group => group.Curve.Alpha is not null).ToArray();
        static double Log1P(double x) => Math.Abs(x) < 1e-3 ? x * (1 - x * (1 / 2.0 - x * (1 / 3.0 - x * (1 / 4.0 - x / 5)))) : Math.Log(1 + x);
        double LogSurvival(double eta) => model.Distribution.Name switch
        {
            "weibull" => -Math.Exp(eta),
            "loglogistic" => eta > 500 ? -eta : -Log1P(Math.Exp(eta)),
            _ when eta < 0 => Log1P(-Normal.CDF(0, 1, eta)),
            _ when eta > 37 => Normal.PDFLn(0, 1, eta) - Math.Log(eta),
            _ => Math.Log(Normal.CDF(0, 1, -eta)),
        };
        double LogLikelihood(int moved, double location, double shape) => groups.Select((group, i) => group.Table.Where(row => row.AtRisk > 0).Sum(row =>
        {
            double At(double time) => time == 0 ? 0 : LogSurvival(
                group.Curve.LogLambda.Value + (i == moved ? location : 0) + (group.Curve.Alpha.Value + (i == moved || !ownShapes ? shape : 0)) * Math.Log(time));
            var logP = double.IsInfinity(At(row.To)) ? At(row.To) : At(row.To) - At(row.From);
            var survivors = row.AtRisk - row.OtherExits / 2 - row.Lapses;
            return (row.Lapses > 0 ? row.Lapses * Math.Log(logP > -1 ? -2 * Math.Exp(logP / 2) * Math.Sinh(logP / 2) : 1 - Math.Exp(logP)) : 0) + (survivors > 0 ? survivors * logP : 0);
        })).Sum();

        var peak = LogLikelihood(0, 0, 0);
        Near.Relative(peak, model.LogLikelihood, 1e-7);
        for (var moved = 0; moved < groups.Length; moved++)
            foreach (var (location, shape) in new[] { (1e-4, 0.0), (0.0, 1e-4) })
            {
                var (above, below) = (LogLikelihood(moved, location, shape), LogLikelihood(moved, -location, -shape));
                var curvature = above + below - 2 * peak;
                Assert.True(curvature < 0 && Math.Abs(above - below) / 2 < 0.01 * -curvature, $"score {(above - below) / 2e-4}, curvature {curvature / 1e-8}, α {groups[moved].Curve.Alpha}, {string.Join(", ", groups[moved].Table)}");
            }
    }

    private static LifeTableRow[] RandomTable(Random random)
    {
        var atRisk = (int)Math.Pow(10, 5 * random.NextDouble() * random.NextDouble());
        var (rate, hasOtherExits) = (Math.Pow(10, -2 * random.NextDouble()), random.Next(4) == 0);
        return
        [
            .. Enumerable.Range(0, random.Next(1, 8)).Select(j =>
            {
                var lapses = Binomial.Sample(random, Math.Min(1, rate * 2 * random.NextDouble()), atRisk);
                var row = new LifeTableRow(6 * j, 6 * j + 6, atRisk, lapses, hasOtherExits ? Binomial.Sample(random, 0.1, atRisk - lapses) : 0);
                atRisk = (int)row.InForce;
                return row;
            }),
        ];
    }

    private static SurvivalData Tables(params LifeTableRow[][] tables)
    {
        var data = new SurvivalData(Risk);
        for (var i = 0; i < tables.Length; i++) data.AddLifeTable(tables[i], Risk.Levels[i]);
        return data;
    }

    private static void AssertNotEstimable(SurvivalData data, string reason, ModelSpecification specification = null)
    {
        var model = SurvivalModel.Fit(data, LifetimeDistribution.Weibull, specification);
        Assert.Equal(FitStatus.NotEstimable, model.Status);
        Assert.Contains(reason, model.Reason);
        Assert.Null(model.Baseline.Index(12));
    }
}
