namespace LapsePipeline.Survival;

/// <summary>How closely a model follows the life tables it was fitted to.</summary>
public sealed class GoodnessOfFit
{
    private GoodnessOfFit()
    {
    }

    /// <summary>Louw's statistic over the life tables as they were added. Null for a free baseline, or with no boundary to spare.</summary>
    public double? Wald { get; private init; }

    public int? WaldDegreesOfFreedom { get; private init; }

    /// <summary>Wald over the policies that it tests: those observed from time 0. Below 0.05 is a good fit.</summary>
    public double? Discrepancy { get; private init; }

    /// <summary>Against a free rate for each risk group and interval.</summary>
    public double Deviance { get; private init; }

    public int DevianceDegreesOfFreedom { get; private init; }

    internal static GoodnessOfFit Of(Solution solution)
    {
        var policies = solution.Design.Groups.SelectMany(group => group.Tables).Sum(table => table[0].From == 0 ? table[0].AtRisk : 0);
        var cells = solution.Design.Groups.SelectMany(group => group.Cells).ToArray();
        var saturated = cells.Sum(cell => Share(cell.Lapses, cell.Exposed) + Share(cell.Survivors, cell.Exposed));
        var wald = solution.Wald();
        return new GoodnessOfFit
        {
            Wald = wald?.Statistic,
            WaldDegreesOfFreedom = wald?.DegreesOfFreedom,
            Discrepancy = wald?.Statistic / policies,
            Deviance = Math.Max(0, 2 * (saturated - solution.Maximum.Value)),
            DevianceDegreesOfFreedom = Math.Max(0, cells.Length - solution.ParameterCount),
        };
    }

    private static double Share(double count, double total) => count > 0 ? count * Math.Log(count / total) : 0;
}
