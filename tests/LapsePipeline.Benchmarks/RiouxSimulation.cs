using LapsePipeline.Survival;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace LapsePipeline.Benchmarks;

/// <summary>Section 4.2 of the paper: 12 groups of 1,000, a baseline hazard of 0.1, and 12 quarters.</summary>
internal static class RiouxSimulation
{
    private const int Draws = 400;

    public static int Run()
    {
        Factor[] factors = [new("x1", ["a", "b"], [0, 1]), new("x2", ["a", "b", "c"], [0, 0.4, 0.9]), new("x3", ["a", "b"], [-1, 1])];
        double[] truth = [0.1, 0.3, 0.2], referenceMeans = [0.102, 0.306, 0.203], referenceVariances = [0.0011, 0.0019, 0.0003];
        var random = new Random(42);
        var estimates = Enumerable.Range(0, Draws).Select(_ =>
        {
            var data = new SurvivalData(factors);
            for (var group = 0; group < 12; group++)
            {
                int[] levels = [group / 6, group / 2 % 3, group % 2];
                var (rate, atRisk) = (1 - Math.Exp(-0.1 / 4 * Math.Exp(levels.Select((level, i) => truth[i] * factors[i].Values[level]).Sum())), 1000);
                data.AddLifeTable(
                    [.. Enumerable.Range(0, 12).Select(quarter =>
                    {
                        var deaths = Binomial.Sample(random, rate, atRisk);
                        return new LifeTableRow(quarter / 4.0, (quarter + 1) / 4.0, (atRisk -= deaths) + deaths, deaths);
                    })],
                    [.. levels.Select((level, i) => factors[i].Levels[level])]);
            }

            return SurvivalModel.Fit(data, LifetimeDistribution.GroupedHazardsByDistance, new() { Terms = ["trend(x1)", "trend(x2)", "trend(x3)"] }).Coefficients;
        }).ToList();

        Console.WriteLine("| β | Mean | Variance | Reference mean | Reference variance |\n|---|---|---|---|---|");
        var agrees = true;
        for (var i = 0; i < truth.Length; i++)
        {
            var (mean, variance) = estimates.Select(draw => draw[i].Estimate.Value).MeanVariance();
            Console.WriteLine($"| {truth[i]} | {mean:0.000} | {variance:0.0000} | {referenceMeans[i]} | {referenceVariances[i]} |");

            // Three standard errors of the difference between two simulations of this size.
            agrees &= Math.Abs(mean - referenceMeans[i]) < 3 * Math.Sqrt(2 * variance / Draws) && Math.Abs(variance / referenceVariances[i] - 1) < 3 * Math.Sqrt(4.0 / Draws);
        }

        return agrees ? 0 : 1;
    }
}
