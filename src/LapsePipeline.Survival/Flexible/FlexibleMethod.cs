namespace LapsePipeline.Survival;

/// <summary>
/// A hazard for each interval that follows renewals, shocks and effects that change with duration,
/// each as far as the data supports it. <see cref="FlexibleLayout"/> gives the terms.
/// </summary>
/// <param name="lender">A fit to a larger book, whose shape is borrowed.</param>
internal sealed class FlexibleMethod(FlexibleCurves? lender = null)
    : LifetimeDistribution("flexible")
{
    private const int MostCells = 100_000;

    // A diverging effect stops moving once its derivatives underflow, with a variance like this.
    private const double DivergedVariance = 1e6;

    internal override Outcome Solve(SurvivalData data, Design design, Estimator estimator)
    {
        var cells = design.Groups.Sum(group => group.Cells.Length);
        var intervals = FlexibleTable.IntervalsOf(design);
        if (Obstacle(data, design, intervals, cells) is { } obstacle)
            return Failure.NotEstimable(obstacle);

        var steps = lender?.Steps ?? new TimeSteps(intervals);
        if (!intervals.TrueForAll(interval => IsStep(steps, interval)))
            return Failure.NotEstimable(
                "A shape can be borrowed only from a table with these intervals."
            );

        if (lender is not null && !HaveSameLevels(design, lender.Design))
            throw new ArgumentException(
                "A shape can be borrowed only with the same factors and levels.",
                nameof(data)
            );

        var table = new FlexibleTable(design, steps, lender);
        var attempt = Fit(design, table, unevenSteps: []);
        if (attempt is not null && lender is null)
            attempt = WithUnevenShocks(design, table, attempt);
        if (attempt is null || !IsDetermined(design, attempt.Fit))
            return Failure.Diverged();

        var curves = new FlexibleCurves(design, attempt.Layout, attempt.Fit, lender);
        return new FlexibleSolution(curves, attempt.Fit.EffectiveParameters);
    }

    internal override CurveFamily ReadCurves(
        SnapshotReader reader,
        Design design,
        CurveFamily? whole
    ) => FlexibleCurves.Read(reader, design, whole);

    private static bool HaveSameLevels(Design a, Design b) =>
        a.Factors.Count == b.Factors.Count
        && a.Factors.Zip(b.Factors)
            .All(pair => pair.First.Levels.SequenceEqual(pair.Second.Levels));

    private static bool IsStep(TimeSteps steps, (double From, double To) interval)
    {
        var index = steps.IndexAt(interval.To);
        return index < steps.Count
            && steps[index].From == interval.From
            && steps[index].To == interval.To;
    }

    private static bool IsDetermined(Design design, PenalisedFit fit) =>
        design.Groups.All(group =>
        {
            var effects = Vectors.Padded(design.Effects(group.Profile), fit.Parameters.Length);
            return fit.Covariance.VarianceOf(effects) < DivergedVariance;
        });

    private string? Obstacle(
        SurvivalData data,
        Design design,
        List<(double From, double To)> intervals,
        int cells
    )
    {
        var overlap = intervals
            .Zip(intervals.Skip(1))
            .Any(pair => pair.Second.From < pair.First.To);
        if (!data.HasOnlyLifeTables || overlap)
            return $"{Name} needs life tables that share their boundaries.";
        if (cells > MostCells)
        {
            return FormattableString.Invariant(
                    $"The table has {cells:N0} cells and the limit for {Name} is {MostCells:N0}. "
                ) + "Use fewer factors or levels in one model.";
        }

        return lender is null ? design.ShapeObstacle() : null;
    }

    private Attempt? Fit(Design design, FlexibleTable table, List<int> unevenSteps)
    {
        var layout = new FlexibleLayout(
            design,
            table.Steps,
            isBorrowed: lender is not null,
            unevenSteps
        );
        var cells = table.Cells;
        var expected = cells.Sum(cell => cell.Exposed * Math.Exp(cell.Offset));
        var start = layout.Constant(Math.Log(cells.Sum(cell => cell.Lapses) / expected));
        var fit = table.RegressionUnder(layout).Fit(start);
        return fit is null ? null : new Attempt(layout, fit);
    }

    private Attempt WithUnevenShocks(Design design, FlexibleTable table, Attempt first)
    {
        var uneven = UnevenShocks.In(table, first.Fit.Hazards, design.Groups.Length);
        return uneven.Count == 0 ? first : Fit(design, table, uneven) ?? first;
    }

    private sealed record Attempt(FlexibleLayout Layout, PenalisedFit Fit);
}
