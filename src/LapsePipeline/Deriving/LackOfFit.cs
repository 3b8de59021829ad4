using LapsePipeline.Fitting;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving;

/// <summary>How far a fit's rates are from those observed, beyond what chance explains.</summary>
/// <param name="PValue">Of Pearson's χ² over its risk groups and the intervals fitted.</param>
/// <param name="RelativeError">The typical error of a rate, as a share of that rate.</param>
internal sealed record LackOfFit(double PValue, double RelativeError)
{
    // With fewer than this, χ² is not to be trusted, so neighbouring intervals are joined.
    private const double LeastVariance = 5;

    /// <summary>Null if the fit has no cells to spare.</summary>
    public static LackOfFit? Of(Fit fit)
    {
        LifeTableRow[] FittedTo(GroupTable group) =>
            fit.IsByMonth ? group.Monthly.Rows : group.Rows;

        var byInterval = fit
            .Table.Groups.Where(fit.HasOwnCurve)
            .SelectMany(group => Cells(fit.Curve(group), FittedTo(group)));
        var cells = Joined(byInterval);

        // Many of a monthly curve's parameters act within joined cells, so none is counted.
        var parameters = fit.IsFlexible ? 0 : fit.Model.EffectiveParameters ?? 0;
        var freedom = (int)Math.Round(cells.Count - parameters);
        if (freedom < 1)
            return null;

        // A relative error of e in every rate adds e² to χ² for each lapse, near enough.
        var chiSquare = cells.Sum(cell => Math.Pow(cell.Actual - cell.Expected, 2) / cell.Variance);
        var perSquaredError = cells.Sum(cell => cell.Expected * cell.Expected / cell.Variance);
        var test = new HypothesisTest("", TestKind.Pearson, chiSquare, freedom);
        return new LackOfFit(
            test.PValue,
            Math.Sqrt(Math.Max(0, chiSquare - freedom) / perSquaredError)
        );
    }

    private static IEnumerable<ComparedLapses> Cells(SurvivalCurve curve, LifeTableRow[] rows)
    {
        foreach (var row in rows)
        {
            if (curve.LapseProbability(row.From, row.To)?.Value is not { } rate)
                continue;

            var expected = row.Exposed * rate;
            yield return new ComparedLapses(row.Lapses, expected, expected * (1 - rate));
        }
    }

    // Joining goes on from one group to the next. A thin group would fill a cell alone only when its
    // policies happened to last, so to keep just those would find too few lapses.
    private static List<ComparedLapses> Joined(IEnumerable<ComparedLapses> thin)
    {
        var cells = new List<ComparedLapses>();
        ComparedLapses open = default;
        foreach (var cell in thin)
        {
            open += cell;
            if (open.Variance < LeastVariance)
                continue;

            cells.Add(open);
            open = default;
        }

        if (cells.Count > 0)
            cells[^1] += open;
        return cells;
    }

    private readonly record struct ComparedLapses(double Actual, double Expected, double Variance)
    {
        public static ComparedLapses operator +(ComparedLapses a, ComparedLapses b) =>
            new(a.Actual + b.Actual, a.Expected + b.Expected, a.Variance + b.Variance);
    }
}
