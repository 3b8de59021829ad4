namespace LapsePipeline.Survival;

/// <summary>One interval's share of the effects' score (its summed Schoenfeld residuals) and information.</summary>
internal sealed record IntervalScore(double Time, double[] Score, double[] Information);

/// <summary>The score test of θ = 0 in β(t) = β + θt, with t the end of each interval (Therneau and Grambsch).</summary>
internal static class ProportionalityTest
{
    public static List<HypothesisTest> Of(Design design, IEnumerable<IntervalScore> scores)
    {
        var (width, order) = (design.Width, 2 * design.Width);
        var tests = new List<HypothesisTest>();
        if (width == 0) return tests;

        var intervals = scores.ToArray();
        var centre = intervals.Average(interval => interval.Time);
        var score = new double[order];
        var information = new double[order * order];
        foreach (var interval in intervals)
        {
            var time = interval.Time - centre;
            for (var i = 0; i < order; i++)
            {
                if (i >= width) score[i] += time * interval.Score[i - width];
                for (var j = 0; j < order; j++)
                    information[i * order + j] += (i < width ? 1 : time) * (j < width ? 1 : time) * interval.Information[i % width * width + j % width];
            }
        }

        foreach (var (term, columns) in TermTests.WithJointTerm(design.Terms))
            if (SymmetricSystem.InverseForm(information, score, [.. Enumerable.Range(0, width), .. columns.Select(column => width + column)]) is { } statistic)
                tests.Add(new HypothesisTest(term, TestKind.ProportionalHazards, statistic, columns.Length));
        return tests;
    }
}
