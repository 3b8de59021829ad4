namespace LapsePipeline.Survival;

/// <summary>
/// The hazard is e^(ln λ + β′z) times that of a reference table (Planchet and Durand, 3.1). The
/// parameters are the effects, then ln λ.
/// </summary>
internal sealed class KnownBaselineMethod(ReferenceTable reference) : StepMethod(KnownBaselineName)
{
    protected override Outcome Solve(Design design, IntervalGrid grid)
    {
        if (grid.All.FirstOrDefault(HasUnexpectedLapses) is { } unexpected)
        {
            var span = FormattableString.Invariant($"from {unexpected.From} to {unexpected.To}");
            return Failure.NotEstimable(
                $"The reference table expects no lapses {span}, and there are some. "
                    + "No multiple of it can fit."
            );
        }

        var rows = grid.All.SelectMany(RowsOf).ToList();
        var actual = rows.Sum(row => row.Cell.Lapses);
        var expected = rows.Sum(row => row.Cell.Exposed * Math.Exp(row.Offset));
        double[] start = [.. new double[design.Width], Math.Log(actual / expected)];

        var regression = new HazardRegression(rows);
        if (regression.Fit(start) is not { } maximum)
            return Failure.Diverged();

        var steps = StepsUpTo(grid.All[^1].To);
        double[] logLambda = [.. design.Effects(profile: null), 1];
        return new HazardRegressionSolution(design, maximum, steps, regression, start)
        {
            LeadingContrasts = [new Contrast(Contrast.LogLambdaTerm, "", logLambda)],
        };
    }

    private bool HasUnexpectedLapses(GridInterval interval) =>
        interval.Lapses > 0 && reference.CumulativeHazard(interval.From, interval.To) == 0;

    // Where the reference has no hazard, no multiple of it has any, so there is nothing to learn.
    private IEnumerable<HazardRow> RowsOf(GridInterval interval)
    {
        var hazard = reference.CumulativeHazard(interval.From, interval.To);
        if (hazard is not > 0)
            return [];

        var offset = Math.Log(hazard);
        return interval.Cells.Select(cell => new HazardRow(
            [.. cell.Effects, 1],
            offset,
            cell.Counts
        ));
    }

    /// <summary>The table's own intervals, with the last stretched to reach the end.</summary>
    private BaselineStep[] StepsUpTo(double end)
    {
        BaselineStep Step(double from, double to) =>
            new(from, to, Index: 0, Scale: reference.CumulativeHazard(from, to));

        var earlier = reference.Rates.SkipLast(1).Select(row => Step(row.From, row.To));
        var last = reference.Rates[^1];
        return [.. earlier, Step(last.From, Math.Max(end, last.To))];
    }
}
