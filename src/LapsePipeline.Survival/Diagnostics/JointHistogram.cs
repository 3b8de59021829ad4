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

    // Σ (d − nq)²/(nq(1 − q)) over every sample and interval, with q the interval's pooled rate.
    private static (double Statistic, int DegreesOfFreedom) Pearson(IReadOnlyList<LifeTableRow[]> samples)
    {
        var (statistic, freedom) = (0.0, 0);
        foreach (var interval in samples.SelectMany(sample => sample).GroupBy(row => row.To))
        {
            var rate = interval.Sum(row => row.Lapses) / interval.Sum(row => row.Exposed);
            if (rate is not (> 0 and < 1)) continue;
            statistic += interval.Sum(row => Math.Pow(row.Lapses - row.Exposed * rate, 2) / (row.Exposed * rate * (1 - rate)));
            freedom += interval.Count() - 1;
        }

        return (statistic, freedom);
    }
}
