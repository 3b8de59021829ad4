namespace LapsePipeline.Survival;

/// <summary>
/// Tests that several samples share one set of interval probabilities, whose estimate is their
/// pooled life table (Louw, 3.4).
/// </summary>
internal static class JointHistogram
{
    public static IEnumerable<HypothesisTest> TestAgreement(
        string term,
        IReadOnlyList<LifeTableRow[]> samples
    )
    {
        if (Wald(samples) is { } wald)
            yield return wald.AsTest(term, TestKind.Wald);
        if (Pearson(samples) is { } pearson)
            yield return pearson.AsTest(term, TestKind.Pearson);
    }

    // The form of WaldStatistic with survival itself as the link, and a free survival θ at each
    // boundary: the least Σ (θ_j/S_j − θ_{j−1}/S_{j−1})²/v_j, with θ_0 = S_0 = 1.
    private static ChiSquared? Wald(IReadOnlyList<LifeTableRow[]> samples)
    {
        var rows = samples.SelectMany(sample => sample);
        var times = rows.Select(row => row.To).Distinct().Order().ToArray();

        var equations = new NormalEquations(times.Length);
        foreach (var sample in samples)
        {
            Ratio? previous = null;
            foreach (var boundary in WaldBoundary.Of(sample))
            {
                var current = new Ratio(
                    Parameter: Array.BinarySearch(times, boundary.Time),
                    InverseSurvival: Math.Exp(-boundary.LogSurvival)
                );
                AddStep(equations, previous, current, boundary.Variance);
                previous = current;
            }
        }

        return equations.Minimum();
    }

    private static void AddStep(
        NormalEquations equations,
        Ratio? previous,
        Ratio current,
        double variance
    )
    {
        void AddProduct(double sign, Ratio left, Ratio right)
        {
            var product = left.InverseSurvival * right.InverseSurvival / variance;
            equations.AddToMatrix(left.Parameter, right.Parameter, sign * product);
        }

        equations.Points++;
        AddProduct(1, current, current);
        if (previous is { } earlier)
        {
            AddProduct(1, earlier, earlier);
            AddProduct(-1, earlier, current);
            AddProduct(-1, current, earlier);
            return;
        }

        // A sample's first step is from the constant θ_0/S_0 = 1.
        equations.Squares += 1 / variance;
        equations.Right[current.Parameter] += current.InverseSurvival / variance;
    }

    // Σ (d − nq)²/(nq(1 − q)) over every sample and interval, with q the interval's pooled rate.
    private static ChiSquared? Pearson(IReadOnlyList<LifeTableRow[]> samples)
    {
        var statistic = 0.0;
        var degreesOfFreedom = 0;
        // A sample whose only policy left as an interval opened says nothing of it.
        var exposed = samples.SelectMany(sample => sample).Where(row => row.Exposed > 0);
        foreach (var interval in exposed.GroupBy(row => row.To))
        {
            var rate = interval.Sum(row => row.Lapses) / interval.Sum(row => row.Exposed);
            if (rate is not (> 0 and < 1))
                continue;

            statistic += interval.Sum(row => SquaredResidual(row, rate));
            degreesOfFreedom += interval.Count() - 1;
        }

        return degreesOfFreedom > 0 ? new ChiSquared(statistic, degreesOfFreedom) : null;
    }

    private static double SquaredResidual(LifeTableRow row, double rate)
    {
        var expected = row.Exposed * rate;
        return Math.Pow(row.Lapses - expected, 2) / (expected * (1 - rate));
    }

    /// <summary>θ_j/S_j: which parameter θ_j is, and what it is multiplied by.</summary>
    private readonly record struct Ratio(int Parameter, double InverseSurvival);
}
