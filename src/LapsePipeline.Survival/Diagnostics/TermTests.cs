namespace LapsePipeline.Survival;

/// <summary>Tests that a term's coefficients are zero while every other term stays in (Planchet and Durand, section 4).</summary>
internal static class TermTests
{
    /// <summary>Each term that has columns and, if there are several, all of them together.</summary>
    public static List<TermColumns> WithJointTerm(IEnumerable<TermColumns> terms)
    {
        var tested = terms.Where(term => term.Columns.Length > 0).ToList();
        if (tested.Count > 1) tested.Add(new TermColumns(HypothesisTest.AllTerms, [.. tested.SelectMany(term => term.Columns)]));
        return tested;
    }

    public static IEnumerable<HypothesisTest> Of(Solution solution)
    {
        var full = solution.Maximum;
        var everything = Enumerable.Range(0, full.Parameters.Length).ToArray();
        double[]? neutral = null;
        foreach (var (term, columns) in WithJointTerm(solution.TestedTerms))
        {
            if (SymmetricSystem.InverseForm(full.Covariance, full.Parameters, columns) is { } wald)
                yield return new HypothesisTest(term, TestKind.Wald, wald, columns.Length);
            if (solution.Likelihood is not { } likelihood) continue;

            var start = neutral ??= solution.NeutralStart();
            var free = everything.Except(columns).ToArray();
            if (Newton.Maximise(Newton.Restrict(likelihood, everything.Length, free), Array.ConvertAll(free, i => start[i])) is not { } restricted) continue;
            yield return new HypothesisTest(term, TestKind.LikelihoodRatio, Math.Max(0, 2 * (full.Value - restricted.Value)), columns.Length);

            // Far from the maximum the observed information need not be positive definite, and then there is no score test.
            var atNull = Evaluation.Of(likelihood, Newton.Expand(restricted.Parameters, everything.Length, free));
            if (SymmetricSystem.InverseForm(atNull.Information, atNull.Gradient, everything) is { } score)
                yield return new HypothesisTest(term, TestKind.Score, score, columns.Length);
        }
    }
}
