namespace LapsePipeline.Survival;

/// <summary>Lapses at one known time.</summary>
internal readonly record struct ExactLapses(double Time, double Count);

/// <summary>
/// A group as a law's likelihood reads it. A lapse in a very narrow interval becomes an exact one
/// at its middle, whose chance is the density times the width.
/// </summary>
/// <param name="LogWidths">The sum of the logs of those widths, which no parameter changes.</param>
internal readonly record struct LawData(
    IntervalCounts[] Cells,
    ExactLapses[] Exact,
    double LogWidths
)
{
    public static LawData Of(PooledGroup group)
    {
        if (group.ExactTimes.Length == 0 && !Array.Exists(group.Cells, HasNarrowLapses))
            return new LawData(group.Cells, Exact: [], LogWidths: 0);

        var exact = group.ExactTimes.Zip(group.ExactCounts, (time, count) =>
            new ExactLapses(time, count)
        );
        var narrow = Array.FindAll(group.Cells, HasNarrowLapses);

        // Each such lapse survived the first half of its interval.
        static IntervalCounts WithoutNarrowLapses(IntervalCounts cell) =>
            HasNarrowLapses(cell)
                ? cell with
                {
                    Lapses = 0,
                    Survivors = cell.Survivors + cell.Lapses / 2,
                }
                : cell;

        var atMiddles = narrow.Select(cell => new ExactLapses(
            (cell.From + cell.To) / 2,
            cell.Lapses
        ));
        return new LawData(
            Array.ConvertAll(group.Cells, WithoutNarrowLapses),
            [.. exact, .. atMiddles],
            narrow.Sum(cell => cell.Lapses * Math.Log(cell.To - cell.From))
        );
    }

    private static bool HasNarrowLapses(IntervalCounts cell) => cell.Lapses > 0 && cell.IsNarrow;
}
