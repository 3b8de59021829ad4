using LapsePipeline.Survival;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace LapsePipeline.Benchmarks;

/// <summary>
/// Section 3.5 of the thesis: 1,000 samples of 2,000 lifetimes in five classes, about 35% censored, for each of its
/// three settings of each law. The thesis has no factor, so for the index each sample is drawn again as two halves.
/// </summary>
internal static class LouwSimulation
{
    private const int Samples = 1000, Size = 2000;
    private const double Effect = 0.3;

    public static int Run()
    {
        (double LogLambda, double Alpha)[] lambdas = [(Math.Log(0.15), 0.5), (Math.Log(10), 3), (Math.Log(30), 1.8)];
        (double LogLambda, double Alpha)[] normals = [(-2 / 0.5, 1 / 0.5), (-5 / 0.2, 1 / 0.2), (-3 / 0.03, 1 / 0.03)];
        Console.WriteLine("| Law | ln λ, α | Bias of α | Bias of median | Bias of index | α covered | Median covered | Index covered |\n|---|---|---|---|---|---|---|---|");
        var coverages = new List<double>();
        var random = new Random(35);
        foreach (var law in LifetimeDistribution.All.Take(3))
            foreach (var (logLambda, alpha) in law == LifetimeDistribution.Lognormal ? normals : lambdas)
            {
                double Lapsed(double eta) => law.Name switch { "weibull" => 1 - Math.Exp(-Math.Exp(eta)), "loglogistic" => 1 / (1 + Math.Exp(-eta)), _ => Normal.CDF(0, 1, eta) };
                double Eta(double share) => law.Name switch { "weibull" => Math.Log(-Math.Log(1 - share)), "loglogistic" => Math.Log(share / (1 - share)), _ => Normal.InvCDF(0, 1, share) };
                double Time(double share) => Math.Exp((Eta(share) - logLambda) / alpha);
                double[] times = [0, Time(0.15), Time(0.35), Time(0.5), Time(0.65)];
                LifeTableRow[] Draw(int atRisk, double effect) =>
                [
                    .. times.Zip(times.Skip(1), (from, to) =>
                    {
                        var (before, after) = (from == 0 ? 0 : Lapsed(logLambda + effect + alpha * Math.Log(from)), Lapsed(logLambda + effect + alpha * Math.Log(to)));
                        var lapses = Binomial.Sample(random, (after - before) / (1 - before), atRisk);
                        return new LifeTableRow(from, to, (atRisk -= lapses) + lapses, lapses);
                    }),
                ];

                var estimates = Enumerable.Range(0, Samples).Select(_ =>
                {
                    SurvivalData one = new(), halves = new(new Factor("half", ["high", "low"]));
                    one.AddLifeTable(Draw(Size, 0));
                    halves.AddLifeTable(Draw(Size / 2, Effect), "high");
                    halves.AddLifeTable(Draw(Size / 2, -Effect), "low");
                    var model = SurvivalModel.Fit(one, law, new() { Estimator = Estimator.Constrained });
                    return new[] { model.Coefficients[^1].Estimate, model.Baseline.Median, SurvivalModel.Fit(halves, law, new() { Terms = ["half"] }).Curve("high").Index(Time(0.5)) };
                }).ToList();

                double[] truths = [alpha, Time(0.5), Lapsed(Eta(0.5) + Effect) / (1 - Lapsed(Eta(0.5) + Effect))];
                var biases = truths.Select((truth, i) => $"{estimates.Select(row => row[i].Value / truth - 1).Mean():+0.00%;-0.00%;0.00%}");
                var covered = truths.Select((truth, i) => estimates.Average(row => row[i].Lower <= truth && truth <= row[i].Upper ? 1 : 0)).ToList();
                coverages.AddRange(covered);
                Console.WriteLine($"| {law} | {logLambda:0.###}, {alpha:0.##} | {string.Join(" | ", biases.Concat(covered.Select(share => $"{share:0.0%}")))} |");
            }

        Console.WriteLine($"\nCoverage runs from {coverages.Min():0.0%} to {coverages.Max():0.0%}, and must lie between 93% and 97%.");
        return coverages.TrueForAll(share => share is >= 0.93 and <= 0.97) ? 0 : 1;
    }
}
