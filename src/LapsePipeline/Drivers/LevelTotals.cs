namespace LapsePipeline.Drivers;

/// <summary>Actual and expected lapses at each level of a column.</summary>
internal sealed class LevelTotals(int levels)
{
    public double[] Lapses { get; } = new double[levels];

    public double[] Expected { get; } = new double[levels];

    /// <summary>
    /// Actual over expected against the column's average, drawn towards 1 by the James–Stein
    /// factor 1 − df/χ², so that many levels of noise cost little. Each level is credited with one
    /// lapse that was expected, so that none has a ratio of 0.
    /// </summary>
    public double[] Ratios()
    {
        var average = Lapses.Sum() / Expected.Sum();
        var cells = Lapses
            .Zip(Expected, (actual, expected) =>
                (Actual: actual + 1, Expected: expected * average + 1)
            )
            .ToArray();

        var chiSquare = cells.Sum(cell => Math.Pow(cell.Actual - cell.Expected, 2) / cell.Expected);
        var freedom = Math.Max(1, Expected.Count(expected => expected > 0) - 1);
        var credibility = chiSquare > freedom ? 1 - freedom / chiSquare : 0;
        return Array.ConvertAll(cells, cell => 1 + credibility * (cell.Actual / cell.Expected - 1));
    }
}
