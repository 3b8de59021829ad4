namespace LapsePipeline.Survival;

/// <summary>
/// Tests that a term's coefficients are zero while every other term stays in (Planchet and Durand,
/// section 4).
/// </summary>
internal static class TermTests
{
    /// <summary>Each term that has columns and, if there are several, all together.</summary>
    public static List<TermColumns> WithJointTerm(IEnumerable<TermColumns> terms)
    {
        var tested = terms.Where(term => term.Columns.Length > 0).ToList();
        if (tested.Count > 1)
        {
            var columns = tested.SelectMany(term => term.Columns).ToArray();
            tested.Add(new TermColumns(HypothesisTest.AllTerms, columns));
        }

        return tested;
    }

    public static IEnumerable<HypothesisTest> Of(Solution solution)
    {
        var full = solution.Maximum;
        double[]? start = null;
        foreach (var (term, columns) in WithJointTerm(solution.TestedTerms))
        {
            HypothesisTest Test(TestKind kind, double statistic) =>
                new(term, kind, statistic, columns.Length);

            if (SymmetricSystem.InverseForm(full.Covariance, full.Parameters, columns) is { } wald)
                yield return Test(TestKind.Wald, wald);

            if (solution.Likelihood is not { } likelihood)
                continue;

            start ??= solution.NeutralStart();
            if (FitWithout(columns, solution, likelihood, start) is not { } restricted)
                continue;

            var gain = full.Value - restricted.Value;
            yield return Test(TestKind.LikelihoodRatio, Math.Max(0, 2 * gain));

            // Far from the maximum the observed information need not be positive definite, and then
            // there is no score test.
            if (restricted.FactoriseInformation()?.Solve(restricted.Gradient) is { } step)
                yield return Test(TestKind.Score, Vectors.Dot(restricted.Gradient, step));
        }
    }

    /// <summary>The whole likelihood, where it peaks while these columns are held at 0.</summary>
    private static Evaluation? FitWithout(
        int[] columns,
        Solution solution,
        Objective likelihood,
        double[] start
    )
    {
        var order = start.Length;
        var free = Enumerable.Range(0, order).Except(columns).ToArray();
        var freeStart = Array.ConvertAll(free, index => start[index]);
        if (
            solution.Maximise(Newton.Restrict(likelihood, order, free), freeStart)
            is not { } maximum
        )
            return null;

        return Evaluation.Of(likelihood, Newton.Expand(maximum.Parameters, order, free));
    }
}
