using MathNet.Numerics.Distributions;

namespace LapsePipeline.Survival.Tests;

/// <summary>Seeded tables from one policy to 100,000, with rates from 1% to certainty.</summary>
public class RandomTableTests
{
    private const int Tables = 3000;

    private static readonly Factor Risk = new("risk", ["a", "b", "c"]);
    private static readonly ModelSpecification ByRisk = new() { Terms = ["risk"] };

    public static TheoryData<string> Laws =>
        [.. LifetimeDistribution.All.Where(law => law.IsParametric).Select(law => law.Name)];

    [Theory]
    [Trait("Category", "Slow")]
    [MemberData(nameof(Laws))]
    public void Each_random_table_is_at_a_maximum_or_has_a_reason(string name)
    {
        var law = Lookup.Law(name);
        var parameters = TextbookLaw.TermsOf(name).Length;
        var random = new Random(10_000);
        var pinnedDown = 0;
        var fitted = 0;
        for (var trial = 0; trial < Tables; trial++)
        {
            var tables = RandomTables(random);
            var data = DataOf(tables);
            var specification = ByRisk with
            {
                ShapeBy = trial % 5 == 0 && parameters > 1 ? "risk" : null,
            };
            var model = SurvivalModel.Fit(data, law, specification);
            pinnedDown += tables.All(PinsCurveDown) ? 1 : 0;
            if (tables.All(table => table.All(row => row.Lapses == 0)))
                Assert.Equal(FitStatus.NotEstimable, model.Status);

            if (model.Status == FitStatus.Fitted)
            {
                fitted++;
                AssertAtMaximum(model, tables, hasOwnShapes: specification.ShapeBy is not null);
                AssertAboveLawsWithin(model, tables, specification);
            }
            else
            {
                Assert.True(model.Reason.Length > 20 && model.Coefficients.Count == 0);
                Assert.False(parameters <= 2 && tables.All(PinsCurveDown));
            }
        }

        // Neither branch above may pass for want of tables. A third parameter needs more than two
        // intervals, so those laws are held to half of the tables that pin the others down.
        Assert.InRange(pinnedDown, Tables / 20, Tables);
        Assert.InRange(fitted, pinnedDown / 2, Tables);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Random_tables_never_break_the_other_methods()
    {
        var random = new Random(11);
        var constrained = ByRisk with { Estimator = Estimator.Constrained };
        for (var trial = 0; trial < 1200; trial++)
        {
            var data = DataOf(RandomTables(random));
            var method = LifetimeDistribution.All[trial % LifetimeDistribution.All.Count];
            var model = SurvivalModel.Fit(data, method, constrained);

            Assert.Equal(model.Status == FitStatus.Fitted, model.Reason is null);
            Assert.All(model.Coefficients, coefficient =>
                Assert.True(double.IsFinite(coefficient.StandardError ?? 0))
            );
            Assert.All(model.TestTerms(), test => Assert.InRange(test.PValue, 0, 1));
            if (method.IsParametric && model.Status == FitStatus.Fitted)
            {
                var byNewton = SurvivalModel.Fit(data, model.Distribution, ByRisk);
                Near.Absolute(byNewton.LogLikelihood.Value, model.LogLikelihood, 1e-3);
            }
        }
    }

    // Two intervals with both a lapse and a survivor pin a curve down, so such a table must not be
    // given up on.
    private static bool PinsCurveDown(LifeTableRow[] table) =>
        table.Count(row => row.Lapses > 0 && row.Lapses < row.AtRisk) >= 2;

    // The cure model has the Weibull within it only without factors, which act on its cured share.
    private static void AssertAboveLawsWithin(
        SurvivalModel model,
        LifeTableRow[][] tables,
        ModelSpecification specification
    )
    {
        var inFit = tables.Select(
            (table, level) => model.Curve(Risk.Levels[level]).IsKnown ? table : []
        );
        var data = DataOf([.. inFit]);
        SurvivalModel[] within = model.Distribution.Name switch
        {
            "weibull" => [SurvivalModel.Fit(data, LifetimeDistribution.Exponential, ByRisk)],
            "weibull_cure" => [SurvivalModel.Fit(data, LifetimeDistribution.Weibull)],
            "generalised_gamma" =>
            [
                SurvivalModel.Fit(data, LifetimeDistribution.Weibull, specification),
                SurvivalModel.Fit(data, LifetimeDistribution.Lognormal, specification),
            ],
            _ => [],
        };
        Assert.All(within, simpler =>
            Assert.False(simpler.LogLikelihood > model.LogLikelihood + 1e-6)
        );
    }

    // Against a likelihood written from the formula: the same height, and lower on every side.
    private static void AssertAtMaximum(
        SurvivalModel model,
        LifeTableRow[][] tables,
        bool hasOwnShapes
    )
    {
        const double Step = 1e-4;
        var groups = tables
            .Zip(Risk.Levels)
            .Where(group => model.Curve(group.Second).IsKnown)
            .Select(group => new Group(group.First, LawOf(model, group.Second, hasOwnShapes)))
            .ToArray();

        double Moved(Func<Group, bool> which, Func<TextbookLaw, TextbookLaw> move) =>
            groups.Sum(group =>
                (which(group) ? move(group.Law) : group.Law).LogLikelihood(group.Table)
            );

        var peak = Moved(_ => false, law => law);
        Assert.True(
            double.IsFinite(peak),
            string.Join("; ", groups.Select(group => $"{group.Law} {group.Table.Length}"))
        );
        var rounding = 1e-9 * (1 - peak);
        Near.Absolute(peak, model.LogLikelihood, 100 * rounding);

        void AssertPeak(Func<double, double> along)
        {
            var (above, below) = (along(Step), along(-Step));
            var slope = (above - below) / 2;
            var curvature = above + below - 2 * peak;
            var isFlat =
                TextbookLaw.TermsOf(model.Distribution.Name).Length > 2
                && Math.Max(above, below) < peak + rounding;
            Assert.True(
                isFlat || (curvature < 0 && Math.Abs(slope) < 0.01 * -curvature),
                $"score {slope / Step}, curvature {curvature / (Step * Step)}, {groups[0].Law}"
            );
        }

        var parameters = TextbookLaw.TermsOf(model.Distribution.Name).Length;
        foreach (var own in groups)
        {
            AssertPeak(step =>
                Moved(own.Equals, law => law with { Location = law.Location + step })
            );
            if (parameters > 1)
                AssertPeak(step =>
                    Moved(
                        group => group == own || !hasOwnShapes,
                        law => law with { Shape = law.Shape + step }
                    )
                );
        }

        if (parameters > 2)
            AssertPeak(step => Moved(_ => true, law => law with { Third = law.Third + step }));
    }

    private static TextbookLaw LawOf(SurvivalModel model, string level, bool hasOwnShapes)
    {
        var name = model.Distribution.Name;
        var curve = model.Curve(level);
        double? Estimate(string term, string of = "") =>
            model.Coefficient(term, of).Estimate?.Value;

        if (name == "generalised_gamma")
        {
            var mu = Estimate("mu").Value + (Estimate("risk", level) ?? 0);
            return new TextbookLaw(
                name,
                mu,
                Estimate("sigma", hasOwnShapes ? level : "").Value,
                Estimate("q").Value
            );
        }

        if (name != "weibull_cure")
            return new TextbookLaw(name, curve.LogLambda.Value, curve.Alpha.Value);

        // A cured share of 0 has no coefficient, so it is read off the end of the curve.
        var cured = curve.Survival(double.MaxValue).Value;
        return new TextbookLaw(
            name,
            Math.Log(cured / (1 - cured)),
            curve.Alpha.Value,
            curve.LogLambda.Value
        );
    }

    private static LifeTableRow[][] RandomTables(Random random) =>
        [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => RandomTable(random))];

    private static LifeTableRow[] RandomTable(Random random)
    {
        var atRisk = (int)Math.Pow(10, 5 * random.NextDouble() * random.NextDouble());
        var typicalRate = Math.Pow(10, -2 * random.NextDouble());
        var hasOtherExits = random.Next(4) == 0;

        var table = new LifeTableRow[random.Next(1, 8)];
        for (var row = 0; row < table.Length; row++)
        {
            var rate = Math.Min(1, typicalRate * 2 * random.NextDouble());
            var lapses = Binomial.Sample(random, rate, atRisk);
            var otherExits = hasOtherExits ? Binomial.Sample(random, 0.1, atRisk - lapses) : 0;
            table[row] = new LifeTableRow(6 * row, 6 * row + 6, atRisk, lapses, otherExits);
            atRisk -= lapses + otherExits;
        }

        return table;
    }

    private static SurvivalData DataOf(LifeTableRow[][] tables)
    {
        var data = new SurvivalData(Risk);
        foreach (var (table, level) in tables.Zip(Risk.Levels))
            data.AddLifeTable(table, level);
        return data;
    }

    private sealed record Group(LifeTableRow[] Table, TextbookLaw Law);
}
