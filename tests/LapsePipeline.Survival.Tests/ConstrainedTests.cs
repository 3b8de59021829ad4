using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace LapsePipeline.Survival.Tests;

public class ConstrainedTests
{
    [Fact]
    public void June_1998_gives_the_printed_probabilities_through_the_public_estimator()
    {
        var table = Louw.Table(Louw.Counts.Where(row => row["entry_month"] == "1998-06"));
        var estimate = ConstrainedEstimator.Estimate([Multinomial(table)], Constraints([table], "weibull"));

        Assert.All(new[] { "0.050940", "0.045702", "0.081571", "0.053358", "0.085626", "0.682803" }.Zip(estimate.Probabilities), pair => Near.Printed(pair.First, pair.Second));
        Near.Printed("51.5", estimate.Wald);
        Assert.Equal(3, estimate.DegreesOfFreedom);
        Assert.True(estimate.Iterations > 2);
    }

    [Fact]
    public void Hardy_weinberg_proportions_have_their_closed_form_estimate_and_variance()
    {
        var estimate = ConstrainedEstimator.Estimate([[30, 50, 120]], pi => [pi[1] * pi[1] - 4 * pi[0] * pi[2]]);

        const double allele = (2 * 30 + 50) / 400.0;
        Near.Absolute(allele * allele, estimate.Probabilities[0], 1e-9);
        Near.Relative(4 * allele * allele * allele * (1 - allele) / 400, estimate.Covariance()[0, 0], 1e-6);
    }

    [Fact]
    public void Constraints_that_cannot_hold_give_no_estimate()
    {
        var estimate = ConstrainedEstimator.Estimate([[30, 50, 120]], pi => [pi[0] - 0.2, pi[0] - 0.3]);
        Assert.False(estimate.Converged);
        Assert.Empty(estimate.Probabilities);
    }

    [Theory]
    [InlineData(false, "0.061069", "0.076859", "0.013585", "0.646641")]
    [InlineData(true, "0.064701", "0.076481", "0.013518", "0.643455")]
    public void The_printed_joint_histogram_follows_only_with_one_constraint_left_out(bool leaveOutNovember, params string[] lastCells)
    {
        var tables = Louw.Counts.GroupBy(row => row["entry_month"]).Select(Louw.Table).ToArray();
        var estimate = ConstrainedEstimator.Estimate([.. tables.Select(Multinomial)], pi =>
        [
            .. Enumerable.Range(1, 3).SelectMany(month => Enumerable.Range(0, tables[month].Length)
                .Where(cell => !(leaveOutNovember && month == 2 && cell == 3))
                .Select(cell => pi[tables.Take(month).Sum(table => table.Length + 1) + cell] - pi[cell])),
        ]);

        Assert.All(lastCells.Zip(estimate.Probabilities.Skip(3)), pair => Near.Printed(pair.First, pair.Second));
        if (!leaveOutNovember) Near.Printed("142.36", estimate.Wald);
    }

    public static MatrixTheoryData<string, string> Forms => new(["overall", "age", "age-shape", "age-trend", "age+score", "crossed"], ["weibull", "loglogistic", "lognormal"]);

    [Theory]
    [MemberData(nameof(Forms))]
    [InlineData("age", "exponential")]
    public void Both_estimators_reach_the_same_maximum(string model, string law)
    {
        var (newton, constrained) = (Louw.Fit(model, law), Louw.Fit(model, law, Estimator.Constrained));
        var hasEmptyCells = model is "age+score" or "crossed";

        Assert.Equal(FitStatus.Fitted, constrained.Status);
        Assert.Equal(newton.Coefficients.Count, constrained.Coefficients.Count);
        Assert.All(newton.Coefficients.Zip(constrained.Coefficients), pair => Near.Absolute(pair.First.Estimate.Value, pair.Second.Estimate.Value, hasEmptyCells ? 1e-4 : 1e-6));
    }

    [Fact]
    public void Standard_errors_agree_where_the_model_is_exact_so_that_observed_and_expected_information_coincide()
    {
        var data = new SurvivalData();
        double InForce(double time) => 1000 * Math.Exp(-0.01 * Math.Pow(time, 1.3));
        data.AddLifeTable([.. new[] { 0.0, 6, 12, 18 }.Select(from => new LifeTableRow(from, from + 6, InForce(from), InForce(from) - InForce(from + 6)))]);

        var newton = SurvivalModel.Fit(data, LifetimeDistribution.Weibull).Coefficient("alpha");
        var constrained = SurvivalModel.Fit(data, LifetimeDistribution.Weibull, new() { Estimator = Estimator.Constrained }).Coefficient("alpha");
        Near.Absolute(1.3, constrained.Estimate.Value, 1e-8);
        Near.Relative(newton.StandardError.Value, constrained.StandardError, 1e-6);
    }

    [Fact]
    public void Policies_censored_within_a_sample_do_not_move_the_maximum()
    {
        var data = new SurvivalData();
        data.AddLifeTable([new(0, 6, 1000, 50), new(6, 12, 800, 90), new(12, 24, 400, 70), new(24, 36, 330, 60)]);
        var constrained = SurvivalModel.Fit(data, LifetimeDistribution.Weibull, new() { Estimator = Estimator.Constrained });
        Near.Absolute(SurvivalModel.Fit(data, LifetimeDistribution.Weibull).Baseline.Alpha.Value, constrained.Baseline.Alpha, 1e-6);
    }

    [Theory]
    [InlineData(0, 3, 2, "other exits")]
    [InlineData(6, 0, 2, "late entry")]
    [InlineData(0, 0, 450, "limit is 400")]
    public void Where_it_does_not_apply_it_names_the_alternative(double start, double otherExits, int intervals, string cause)
    {
        var data = new SurvivalData();
        data.AddLifeTable([.. Enumerable.Range(0, intervals).Select(j => new LifeTableRow(start + j, start + j + 1, 10_000 - (10 + otherExits) * j, 10, otherExits))]);
        var model = SurvivalModel.Fit(data, LifetimeDistribution.Weibull, new() { Estimator = Estimator.Constrained });

        Assert.Equal(FitStatus.NotEstimable, model.Status);
        Assert.Contains(cause, model.Reason);
        Assert.Contains("Newton", model.Reason);
    }

    [Theory]
    [InlineData("weibull")]
    [InlineData("loglogistic")]
    [InlineData("lognormal")]
    public void The_linear_time_wald_equals_the_matrix_form_on_random_tables(string law)
    {
        var random = new Random(4);
        for (var trial = 0; trial < 30; trial++)
        {
            var data = new SurvivalData();
            var tables = Enumerable.Range(0, random.Next(1, 4)).Select(_ =>
            {
                double atRisk = random.Next(500, 5000);
                return Enumerable.Range(0, random.Next(3, 7)).Select(j =>
                {
                    var lapses = Math.Ceiling(atRisk * (0.02 + 0.2 * random.NextDouble()));
                    atRisk -= lapses;
                    return new LifeTableRow(6 * j, 6 * j + 6, atRisk + lapses, lapses);
                }).ToArray();
            }).ToArray();
            foreach (var table in tables) data.AddLifeTable(table);

            var matrixForm = ConstrainedEstimator.Estimate([.. tables.Select(Multinomial)], Constraints(tables, law));
            var linear = SurvivalModel.Fit(data, Louw.Law(law)).AssessFit();
            Near.Relative(matrixForm.Wald.Value, linear.Wald, 1e-6);
            Assert.Equal(matrixForm.DegreesOfFreedom, linear.WaldDegreesOfFreedom);
        }
    }

    private static double[] Multinomial(LifeTableRow[] table) => [.. table.Select(row => row.Lapses), table[^1].AtRisk - table[^1].Lapses];

    // (I − X(X′X)⁻¹X′) · link(cumulative π), written as the thesis has it.
    private static Func<double[], double[]> Constraints(LifeTableRow[][] tables, string law)
    {
        var x = Matrix<double>.Build.DenseOfRowArrays(tables.SelectMany(table => table).Select(row => new[] { 1, Math.Log(row.To) }));
        var residual = Matrix<double>.Build.DenseIdentity(x.RowCount) - x * x.TransposeThisAndMultiply(x).Inverse() * x.Transpose();
        double Link(double f) => law switch { "weibull" => Math.Log(-Math.Log(1 - f)), "loglogistic" => Math.Log(f / (1 - f)), _ => f is > 0 and < 1 ? Normal.InvCDF(0, 1, f) : double.NaN };
        return pi => (residual * Vector<double>.Build.DenseOfEnumerable(tables.SelectMany((table, sample) =>
            table.Select((_, j) => Link(pi.Skip(tables.Take(sample).Sum(earlier => earlier.Length + 1)).Take(j + 1).Sum()))))).ToArray();
    }
}
