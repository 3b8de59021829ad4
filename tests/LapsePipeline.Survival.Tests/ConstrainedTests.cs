using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace LapsePipeline.Survival.Tests;

public class ConstrainedTests
{
    private static readonly ModelSpecification Constrained = new()
    {
        Estimator = Estimator.Constrained,
    };

    [Fact]
    public void June_1998_gives_the_printed_probabilities_through_the_public_estimator()
    {
        var table = Louw.Table(Louw.Counts.Where(row => row["entry_month"] == "1998-06"));
        var estimate = ConstrainedEstimator.Estimate(
            [Multinomial(table)],
            Constraints([table], "weibull")
        );

        string[] printed = ["0.050940", "0.045702", "0.081571", "0.053358", "0.085626", "0.682803"];
        foreach (var (expected, actual) in printed.Zip(estimate.Probabilities))
            Near.Printed(expected, actual);
        Near.Printed("51.5", estimate.Wald);
        Assert.Equal(3, estimate.DegreesOfFreedom);
        Assert.True(estimate.Iterations > 2);
    }

    [Fact]
    public void Hardy_weinberg_proportions_have_their_closed_form_estimate_and_variance()
    {
        var estimate = ConstrainedEstimator.Estimate(
            [
                [30, 50, 120],
            ],
            pi => [pi[1] * pi[1] - 4 * pi[0] * pi[2]]
        );

        const double allele = (2 * 30 + 50) / 400.0;
        Near.Absolute(allele * allele, estimate.Probabilities[0], 1e-9);

        const double variance = 4 * allele * allele * allele * (1 - allele) / 400;
        Near.Relative(variance, estimate.Covariance()[0, 0], 1e-6);
    }

    [Fact]
    public void Constraints_that_cannot_hold_give_no_estimate()
    {
        var estimate = ConstrainedEstimator.Estimate(
            [
                [30, 50, 120],
            ],
            pi => [pi[0] - 0.2, pi[0] - 0.3]
        );
        Assert.False(estimate.Converged);
        Assert.Empty(estimate.Probabilities);
    }

    [Theory]
    [InlineData(false, "0.061069", "0.076859", "0.013585", "0.646641")]
    [InlineData(true, "0.064701", "0.076481", "0.013518", "0.643455")]
    public void The_printed_joint_histogram_follows_only_with_one_constraint_left_out(
        bool leaveOutNovember,
        params string[] lastCells
    )
    {
        var tables = Louw.Counts.GroupBy(row => row["entry_month"]).Select(Louw.Table).ToArray();

        // Each later entry month has the probabilities of the first.
        IEnumerable<double> Differences(double[] pi)
        {
            for (var month = 1; month < tables.Length; month++)
            {
                var first = FirstCellOf(month, tables);
                for (var cell = 0; cell < tables[month].Length; cell++)
                {
                    var isNovemberFrom24 = month == 2 && cell == 3;
                    if (!(leaveOutNovember && isNovemberFrom24))
                        yield return pi[first + cell] - pi[cell];
                }
            }
        }

        var samples = Array.ConvertAll(tables, Multinomial);
        var estimate = ConstrainedEstimator.Estimate(samples, pi => [.. Differences(pi)]);

        foreach (var (expected, actual) in lastCells.Zip(estimate.Probabilities.Skip(3)))
            Near.Printed(expected, actual);
        if (!leaveOutNovember)
            Near.Printed("142.36", estimate.Wald);
    }

    public static MatrixTheoryData<string, string> Forms =>
        new(
            ["overall", "age", "age-shape", "age-trend", "score", "age+score", "crossed"],
            ["weibull", "loglogistic", "lognormal"]
        );

    [Theory]
    [MemberData(nameof(Forms))]
    [InlineData("age", "exponential")]
    [Trait("Category", "Slow")]
    public void Both_estimators_reach_the_same_maximum(string model, string law)
    {
        var newton = Louw.Fit(model, law);
        var constrained = Louw.Fit(model, law, Estimator.Constrained);
        var hasEmptyCells = model is "age+score" or "crossed";
        var tolerance = hasEmptyCells ? 1e-4 : 1e-6;

        Assert.Equal(FitStatus.Fitted, constrained.Status);
        Assert.Equal(newton.Coefficients.Count, constrained.Coefficients.Count);
        foreach (var (expected, actual) in newton.Coefficients.Zip(constrained.Coefficients))
            Near.Absolute(expected.Estimate.Value, actual.Estimate.Value, tolerance);
    }

    // Only there do the observed and the expected information coincide.
    [Fact]
    public void Standard_errors_agree_where_the_model_is_exact()
    {
        static double InForce(double time) => 1000 * Math.Exp(-0.01 * Math.Pow(time, 1.3));
        static LifeTableRow Row(double from, double to) =>
            new(from, to, InForce(from), InForce(from) - InForce(to));

        var data = new SurvivalData();
        data.AddLifeTable([Row(0, 6), Row(6, 12), Row(12, 18), Row(18, 24)]);

        var newton = SurvivalModel.Fit(data, LifetimeDistribution.Weibull);
        var constrained = SurvivalModel.Fit(data, LifetimeDistribution.Weibull, Constrained);

        var alpha = constrained.Coefficient("alpha");
        Near.Absolute(1.3, alpha.Estimate.Value, 1e-8);
        Near.Relative(newton.Coefficient("alpha").StandardError.Value, alpha.StandardError, 1e-6);
    }

    [Fact]
    public void Policies_censored_within_a_sample_do_not_move_the_maximum()
    {
        var data = new SurvivalData();
        data.AddLifeTable([
            new(0, 6, 1000, 50),
            new(6, 12, 800, 90),
            new(12, 24, 400, 70),
            new(24, 36, 330, 60),
        ]);
        var constrained = SurvivalModel.Fit(data, LifetimeDistribution.Weibull, Constrained);
        var newton = SurvivalModel.Fit(data, LifetimeDistribution.Weibull);
        Near.Absolute(newton.Baseline.Alpha.Value, constrained.Baseline.Alpha, 1e-6);
    }

    [Theory]
    [InlineData(0, 3, 2, "other exits")]
    [InlineData(6, 0, 2, "late entry")]
    [InlineData(0, 0, 450, "limit is 400")]
    public void Where_it_does_not_apply_it_names_the_alternative(
        double start,
        double otherExits,
        int intervals,
        string cause
    )
    {
        LifeTableRow Row(int month)
        {
            var atRisk = 10_000 - (10 + otherExits) * month;
            return new LifeTableRow(start + month, start + month + 1, atRisk, 10, otherExits);
        }

        var data = new SurvivalData();
        data.AddLifeTable([.. Enumerable.Range(0, intervals).Select(Row)]);
        var model = SurvivalModel.Fit(data, LifetimeDistribution.Weibull, Constrained);

        Assert.Equal(FitStatus.NotEstimable, model.Status);
        Assert.Contains(cause, model.Reason);
        Assert.Contains("Newton", model.Reason);
    }

    [Theory]
    [InlineData("weibull")]
    [InlineData("loglogistic")]
    [InlineData("lognormal")]
    [Trait("Category", "Slow")]
    public void The_linear_time_wald_equals_the_matrix_form_on_random_tables(string law)
    {
        var random = new Random(4);
        for (var trial = 0; trial < 30; trial++)
        {
            var data = new SurvivalData();
            var tables = Enumerable
                .Range(0, random.Next(1, 4))
                .Select(_ => RandomTable(random))
                .ToArray();
            foreach (var table in tables)
                data.AddLifeTable(table);

            var samples = Array.ConvertAll(tables, Multinomial);
            var matrixForm = ConstrainedEstimator.Estimate(samples, Constraints(tables, law));
            var linear = SurvivalModel.Fit(data, Lookup.Law(law)).AssessFit();
            Near.Relative(matrixForm.Wald.Value, linear.Wald, 1e-6);
            Assert.Equal(matrixForm.DegreesOfFreedom, linear.WaldDegreesOfFreedom);
        }
    }

    private static double[] Multinomial(LifeTableRow[] table) =>
        [.. table.Select(row => row.Lapses), table[^1].AtRisk - table[^1].Lapses];

    private static int FirstCellOf(int sample, LifeTableRow[][] tables) =>
        tables.Take(sample).Sum(earlier => earlier.Length + 1);

    private static LifeTableRow[] RandomTable(Random random)
    {
        double atRisk = random.Next(500, 5000);
        var table = new LifeTableRow[random.Next(3, 7)];
        for (var row = 0; row < table.Length; row++)
        {
            var lapses = Math.Ceiling(atRisk * (0.02 + 0.2 * random.NextDouble()));
            table[row] = new LifeTableRow(6 * row, 6 * row + 6, atRisk, lapses);
            atRisk -= lapses;
        }

        return table;
    }

    // (I − X(X′X)⁻¹X′) · link(cumulative π), written as the thesis has it.
    private static Func<double[], double[]> Constraints(LifeTableRow[][] tables, string law)
    {
        var rows = tables.SelectMany(table => table).Select(row => new[] { 1, Math.Log(row.To) });
        var x = Matrix<double>.Build.DenseOfRowArrays(rows);
        var projection = x * x.TransposeThisAndMultiply(x).Inverse() * x.Transpose();
        var residual = Matrix<double>.Build.DenseIdentity(x.RowCount) - projection;

        return pi =>
        {
            var linked = LapsedShares(pi, tables).Select(share => Link(law, share));
            return (residual * Vector<double>.Build.DenseOfEnumerable(linked)).ToArray();
        };
    }

    private static IEnumerable<double> LapsedShares(double[] pi, LifeTableRow[][] tables)
    {
        foreach (var (sample, table) in tables.Index())
        {
            for (var cells = 1; cells <= table.Length; cells++)
                yield return pi.Skip(FirstCellOf(sample, tables)).Take(cells).Sum();
        }
    }

    private static double Link(string law, double lapsed) =>
        law switch
        {
            "weibull" => Math.Log(-Math.Log(1 - lapsed)),
            "loglogistic" => Math.Log(lapsed / (1 - lapsed)),
            _ => lapsed is > 0 and < 1 ? Normal.InvCDF(0, 1, lapsed) : double.NaN,
        };
}
