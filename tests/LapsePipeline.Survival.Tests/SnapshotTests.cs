namespace LapsePipeline.Survival.Tests;

public class SnapshotTests
{
    private static readonly KnownHazard Truth = KnownHazard.WithRenewalsAndShock;

    // The third level has no lapses, and so is left out of every fit.
    private static readonly LifeTableRow[][] Tables =
    [
        Truth.Draw(3000, months: 40, seed: 1),
        Truth.Times(2).Draw(3000, months: 40, seed: 2),
        KnownHazard.Constant(0).Draw(20, months: 40, seed: 3),
    ];

    public static TheoryData<string> Distributions =>
        [.. LifetimeDistribution.All.Select(distribution => distribution.Name)];

    [Theory]
    [MemberData(nameof(Distributions))]
    public void A_snapshot_gives_the_figures_of_its_model(string name)
    {
        var model = FlexibleFit.Of(Named(name), Tables);

        var snapshot = ModelSnapshot.FromBytes(model.Snapshot.ToBytes());

        AssertSame(model.Baseline, snapshot.Baseline, 1e-12);
        AssertSame(model.Curve("b"), snapshot.Curve("b"), 1e-12);
        Assert.Contains("risk=c has no lapses", snapshot.Curve("c").Reason);
    }

    // The files were written by the first version. Never write them again: if this fails, raise
    // the version, and go on reading these.
    [Theory]
    [MemberData(nameof(Distributions))]
    public void A_snapshot_of_version_1_still_gives_the_figures_of_its_model(string name)
    {
        var model = FlexibleFit.Of(Named(name), Tables);
        var path = Repository.File($"tests/LapsePipeline.Survival.Tests/Snapshots/{name}.v1");

        AssertSame(
            model.Curve("b"),
            ModelSnapshot.FromBytes(File.ReadAllBytes(path)).Curve("b"),
            1e-5
        );
    }

    [Fact]
    public void Trends_covariates_and_shapes_come_back()
    {
        var data = new SurvivalData(new Factor("band", ["x", "y", "z"], [1, 5, 20]))
        {
            Covariates = ["age"],
        };
        var random = new Random(4);
        for (var policy = 0; policy < 300; policy++)
        {
            var lifetime = Lifetime.Exact(1 + 50 * random.NextDouble()) with
            {
                Covariates = [random.Next(20, 70)],
            };
            data.Add(lifetime, data.Factors[0].Levels[policy % 7 % 3]);
        }

        var form = new ModelSpecification { Terms = ["trend(band)", "age"], ShapeBy = "band" };
        var model = SurvivalModel.Fit(data, LifetimeDistribution.Weibull, form);
        var snapshot = ModelSnapshot.FromBytes(model.Snapshot.ToBytes());

        AssertSame(model.CurveAt([33.5], "y"), snapshot.CurveAt([33.5], "y"), 1e-12);
    }

    [Fact]
    public void A_borrowed_shape_needs_the_snapshot_that_lent_it()
    {
        var whole = FlexibleFit.Of(Tables[0]);
        var part = FlexibleFit.Of(
            LifetimeDistribution.FlexibleAround(whole),
            Truth.Draw(200, 30, seed: 5)
        );
        var bytes = part.Snapshot.ToBytes();

        var lender = ModelSnapshot.FromBytes(whole.Snapshot.ToBytes());

        AssertSame(part.Baseline, ModelSnapshot.FromBytes(bytes, lender).Baseline, 1e-12);
        Assert.Throws<InvalidDataException>(() => ModelSnapshot.FromBytes(bytes));
        Assert.Throws<InvalidDataException>(() =>
            ModelSnapshot.FromBytes(bytes, FlexibleFit.Of(Tables[1]).Snapshot)
        );
    }

    [Fact]
    public void A_flexible_snapshot_is_a_small_part_of_its_covariance()
    {
        var model = FlexibleFit.Of(Tables);
        var bytesOfCovariance = sizeof(double) * model.Solution.Maximum.Covariance.Length;

        Assert.InRange(model.Snapshot.ToBytes().Length, 1, bytesOfCovariance / 20);
    }

    [Fact]
    public void Damaged_or_later_bytes_are_refused_and_an_unfitted_model_has_none()
    {
        var bytes = FlexibleFit.Of(LifetimeDistribution.Weibull, Tables).Snapshot.ToBytes();
        byte[][] others =
        [
            [],
            bytes[..40],
            [2, .. bytes[1..]],
            [.. bytes[..50], (byte)~bytes[50], .. bytes[51..]],
        ];

        Assert.All(others, other =>
            Assert.Throws<InvalidDataException>(() => ModelSnapshot.FromBytes(other))
        );
        Assert.Null(FlexibleFit.Of().Snapshot);
    }

    private static LifetimeDistribution Named(string name) =>
        LifetimeDistribution.All.Single(distribution => distribution.Name == name);

    private static void AssertSame(SurvivalCurve expected, SurvivalCurve actual, double tolerance)
    {
        Func<SurvivalCurve, Estimate>[] figures =
        [
            curve => curve.Percentile(20),
            curve => curve.Survival(30),
            curve => curve.Index(12.5),
            curve => curve.LapseProbability(11, 24),
        ];
        foreach (var figure in figures)
        {
            Near.Relative(figure(expected).Value, figure(actual).Value, tolerance);
            Near.Relative(figure(expected).Upper.Value, figure(actual).Upper, tolerance);
        }
    }
}
