namespace LapsePipeline.Survival;

/// <summary>The chance of the event in [From, To) for one who reaches From.</summary>
internal readonly record struct ReferenceRate(double From, double To, double Rate);

/// <summary>Rates that someone else set, such as a pricing assumption. The hazard is constant within a row, and the last row's goes on.</summary>
/// <param name="Rates">Ascending and without gaps, each rate in [0, 1).</param>
internal sealed record ReferenceTable(IReadOnlyList<ReferenceRate> Rates)
{
    public double CumulativeHazard(double from, double to)
    {
        var total = 0.0;
        for (var i = 0; i < Rates.Count; i++)
        {
            var row = Rates[i];
            var overlap = (i == Rates.Count - 1 ? to : Math.Min(to, row.To)) - Math.Max(from, row.From);
            if (overlap > 0) total -= Accurate.Log1P(-row.Rate) * overlap / (row.To - row.From);
        }

        return total;
    }

    public double Rate(double from, double to) => -Accurate.ExpM1(-CumulativeHazard(from, to));

    /// <summary>The table's own intervals, with the last stretched to reach <paramref name="end"/>.</summary>
    public IEnumerable<(double From, double To)> Intervals(double end) => Rates.Select((row, i) => (row.From, i == Rates.Count - 1 ? Math.Max(end, row.To) : row.To));
}
