using LapsePipeline.Survival;

namespace LapsePipeline.Deriving;

/// <summary>Deaths, maturities and the like, where one rate must stand for them all.</summary>
internal static class OtherExits
{
    /// <summary>
    /// Exits per month in force, where each lapse was in force for half of its interval.
    /// </summary>
    public static double PerMonth(IReadOnlyList<LifeTableRow> rows)
    {
        var monthsInForce = rows.Sum(row => (row.To - row.From) * (row.Exposed - row.Lapses / 2));
        return monthsInForce > 0 ? rows.Sum(row => row.OtherExits) / monthsInForce : 0;
    }
}
