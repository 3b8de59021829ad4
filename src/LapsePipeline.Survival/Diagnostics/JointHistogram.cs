namespace LapsePipeline.Survival;

/// <summary>Tests that several samples share one set of interval probabilities, whose estimate is their pooled life table (Louw, 3.4).</summary>
internal static class JointHistogram
{
    public static IEnumerable<HypothesisTest> TestAgreement(string term, IReadOnlyList<LifeTableRow[]> samples)
    {
        if (Wald(samples) is { } wald) yield return new HypothesisTest(term, TestKind.Wald, wald.Statistic, wald.DegreesOfFreedom);
        if (Pearson(samples) is { DegreesOfFreedom: > 0 } pearson) yield return new HypothesisTest(term, TestKind.Pearson, pearson.Statistic, pearson.DegreesOfFreedom);
    }

    // The linear-time Wald form with survival itself as the link, and a free survival at each boundary.
    private static (double Statistic, int DegreesOfFreedom)? Wald(IReadOnlyList<LifeTableRow[]> samples)
    {
        var times = samples.SelectMany(sample => sample).Select(row => row.To).Distinct().Order().ToArray();
        var right = new double[times.Length];
        var normal = new double[times.Length * times.Length];
        var (squares, boundaries) = (0.0, 0);
        foreach (var sample in samples)
        {
            var (previous, previousScale) = (-1, 0.0);
            foreach (var (row, logSurvival, variance) in WaldStatistic.UsableBoundaries(sample))
            {
                // The term is (θ_j/S_j − θ_{j−1}/S_{j−1})²/v with θ_0 = S_0 = 1, so only a sample's first has a constant.
                var (current, scale) = (Array.BinarySearch(times, row.To), Math.Exp(-logSurvival));
                normal[current * times.Length + current] += scale * scale / variance;
                if (previous < 0)
                {
                    squares += 1 / variance;
                    right[current] += scale / variance;
                }
                else
                {
                    normal[previous * times.Length + previous] += previousScale * previousScale / variance;
                    normal[previous * times.Length + current] -= scale * previousScale / variance;
                    normal[current * times.Length + previous] -= scale * previousScale / variance;
                }

                (previous, previousScale) = (current, scale);
                boundaries++;
            }
        }

        return WaldStatistic.Minimum(squares, right, normal, boundaries);
    }

    // Σ (O − E)²/E over each sample's multinomial cells. Where policies join or leave between intervals, the
    // number expected at risk is scaled in proportion.
    private static (double Statistic, int DegreesOfFreedom) Pearson(IReadOnlyList<LifeTableRow[]> samples)
    {
        var rates = samples.SelectMany(sample => sample).GroupBy(row => row.To)
            .Select(rows => (rows.Key, Rate: rows.Sum(row => row.Lapses) / rows.Sum(row => row.Exposed)))
            .Where(interval => interval.Rate is > 0 and < 1).ToDictionary();
        var (statistic, cells) = (0.0, 0);
        foreach (var sample in samples)
        {
            double observedOverExpected = 1, observedLeft = 0;
            foreach (var row in sample)
            {
                if (!rates.TryGetValue(row.To, out var rate)) continue;
                if (observedOverExpected == 0) observedOverExpected = 1;
                if (observedLeft > 0) statistic += Misfit(observedLeft - row.Exposed, observedOverExpected);

                var expectedAtRisk = row.Exposed / observedOverExpected;
                statistic += Math.Pow(row.Lapses - expectedAtRisk * rate, 2) / (expectedAtRisk * rate);
                observedLeft = row.Exposed - row.Lapses;
                observedOverExpected = observedLeft / (expectedAtRisk * (1 - rate));
                if (observedLeft == 0) statistic += expectedAtRisk * (1 - rate);
                cells++;
            }

            if (observedLeft > 0) statistic += Misfit(observedLeft, observedOverExpected);
        }

        return (statistic, cells - rates.Count);
    }

    private static double Misfit(double observed, double ratio) => observed * (ratio - 1) * (ratio - 1) / ratio;
}
