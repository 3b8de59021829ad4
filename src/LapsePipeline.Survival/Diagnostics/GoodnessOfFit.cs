namespace LapsePipeline.Survival;

/// <summary>How closely a model follows the life tables it was fitted to.</summary>
public sealed class GoodnessOfFit
{
    private GoodnessOfFit() { }

    /// <summary>
    /// Louw's statistic over the life tables as they were added. Null for a free baseline, or with
    /// no boundary to spare.
    /// </summary>
    public double? Wald { get; private init; }

    public int? WaldDegreesOfFreedom { get; private init; }

    /// <summary>
    /// Wald over the policies that it tests: those observed from time 0. Below 0.05 is a good fit.
    /// </summary>
    public double? Discrepancy { get; private init; }

    /// <summary>Against a free rate for each risk group and interval.</summary>
    public double Deviance { get; private init; }

    public int DevianceDegreesOfFreedom { get; private init; }

    internal static GoodnessOfFit Of(Solution solution)
    {
        var groups = solution.Design.Groups;
        var firstRows = groups.SelectMany(group => group.Tables).Select(table => table[0]);
        var observedFromZero = firstRows.Where(row => row.From == 0).Sum(row => row.AtRisk);

        var cells = groups.SelectMany(group => group.Cells).ToArray();
        var saturated = cells.Sum(LogLikelihoodAtOwnRate);
        var wald = solution.Wald();
        return new GoodnessOfFit
        {
            Wald = wald?.Statistic,
            WaldDegreesOfFreedom = wald?.DegreesOfFreedom,
            Discrepancy = wald?.Statistic / observedFromZero,
            Deviance = Math.Max(0, 2 * (saturated - solution.Maximum.Value)),
            DevianceDegreesOfFreedom = Math.Max(0, cells.Length - solution.ParameterCount),
        };
    }

    private static double LogLikelihoodAtOwnRate(IntervalCounts cell)
    {
        double Of(double count) => count > 0 ? count * Math.Log(count / cell.Exposed) : 0;
        return Of(cell.Lapses) + Of(cell.Survivors);
    }
}
