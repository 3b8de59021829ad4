using MathNet.Numerics;

namespace LapsePipeline.Survival;

/// <summary>
/// Finds the steps in which a shock falls unevenly on the groups, as when a surrender charge ends
/// for some of them. A column for every group in every step would cost too much, so only these
/// steps get them.
/// </summary>
internal static class UnevenShocks
{
    // The chance that a book without such a step is given any.
    private const double Chance = 0.01;
    private const int MostColumns = 200;

    /// <summary>Those whose groups stray from a fit beyond chance, the worst first.</summary>
    /// <param name="hazards">Those fitted to the table's cells.</param>
    public static List<int> In(FlexibleTable table, double[] hazards, int groups)
    {
        StepMisfit MisfitOf(FlexibleTable.StepCells step)
        {
            var cells = Enumerable.Range(step.FirstCell, step.Groups.Length);
            var chiSquare = cells.Sum(cell => SquaredResidual(table.Cells[cell], hazards[cell]));
            return new StepMisfit(step.Step, chiSquare, step.Groups.Length);
        }

        var tested = table.Observed.Where(step => step.Groups.Length > 1).Select(MisfitOf).ToList();
        return
        [
            .. tested
                .Where(step => step.PValue < Chance / tested.Count)
                .OrderByDescending(step => step.ChiSquare - step.Groups)
                .Take(MostColumns / groups)
                .Select(step => step.Step),
        ];
    }

    // With 1 added to the variance, a lone lapse where few were expected proves nothing.
    private static double SquaredResidual(PenalisedCell cell, double hazard)
    {
        var rate = -Accurate.ExpM1(-hazard);
        var expected = cell.Exposed * rate;
        return Math.Pow(cell.Lapses - expected, 2) / (expected * (1 - rate) + 1);
    }

    private sealed record StepMisfit(int Step, double ChiSquare, int Groups)
    {
        public double PValue => SpecialFunctions.GammaUpperRegularized(Groups / 2.0, ChiSquare / 2);
    }
}
