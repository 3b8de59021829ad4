namespace LapsePipeline.Survival;

/// <summary>
/// A hazard for each interval that follows renewals, shocks and effects that change with duration,
/// each as far as the data supports it. <see cref="FlexibleLayout"/> gives the terms.
/// </summary>
/// <param name="lender">A fit to a larger book, whose shape is borrowed.</param>
internal sealed class FlexibleMethod(FlexibleSolution? lender = null)
    : LifetimeDistribution("flexible")
{
    private const int MostCells = 100_000;

    // A diverging effect stops moving once its derivatives underflow, with a variance like this.
    private const double DivergedVariance = 1e6;

    internal override Outcome Solve(SurvivalData data, Design design, Estimator estimator)
    {
        var cells = design.Groups.SelectMany(group => group.Cells).ToList();
        var intervals = cells.Select(cell => (cell.From, cell.To)).Distinct().Order().ToList();
        if (Obstacle(data, design, intervals, cells.Count) is { } obstacle)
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

        var attempt = Fit(design, steps, unevenSteps: []);
        if (attempt is not null && lender is null)
            attempt = WithUnevenShocks(design, attempt);
        if (attempt is null || !IsDetermined(design, attempt.Fit))
            return Failure.Diverged();

        return new FlexibleSolution(design, attempt.Layout, attempt.Fit, lender);
    }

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

    private Attempt? Fit(Design design, TimeSteps steps, List<int> unevenSteps)
    {
        var layout = new FlexibleLayout(design, steps, isBorrowed: lender is not null, unevenSteps);
        var cells = design.Groups.SelectMany(group => CellsOf(group, design, layout)).ToList();
        var expected = cells.Sum(cell => cell.Exposed * Math.Exp(cell.Offset));
        var start = layout.Constant(Math.Log(cells.Sum(cell => cell.Lapses) / expected));
        var fit = new PenalisedRegression(cells, layout.Terms).Fit(start);
        return fit is null ? null : new Attempt(layout, cells, fit);
    }

    private Attempt WithUnevenShocks(Design design, Attempt first)
    {
        var steps = first.Layout.Steps;
        var stepOfCell = design
            .Groups.SelectMany(group => group.Cells)
            .Select(cell => steps.IndexAt(cell.To));
        var byStep = stepOfCell.Zip(first.Cells).ToLookup(cell => cell.First, cell => cell.Second);
        var uneven = UnevenShocks.In(byStep, first.Fit.Parameters, design.Groups.Length);
        return uneven.Count == 0 ? first : Fit(design, steps, uneven) ?? first;
    }

    private IEnumerable<PenalisedCell> CellsOf(
        PooledGroup group,
        Design design,
        FlexibleLayout layout
    )
    {
        var effects = design.Effects(group.Profile);
        var rows = layout.RowsOf(group.Levels);
        var borrowed = lender?.LogShape(group.Levels);
        var row = new DesignRow.Builder();
        foreach (var cell in group.Cells)
        {
            var step = layout.Steps.IndexAt(cell.To);
            for (var column = 0; column < effects.Length; column++)
                row.Add(column, effects[column]);
            row.Add(0, rows[step]);

            var offset = Math.Log(cell.To - cell.From) + (borrowed?[step] ?? 0);
            yield return new PenalisedCell(row.Finish(), offset, cell.Lapses, cell.Exposed);
        }
    }

    private sealed record Attempt(
        FlexibleLayout Layout,
        List<PenalisedCell> Cells,
        PenalisedFit Fit
    );
}
