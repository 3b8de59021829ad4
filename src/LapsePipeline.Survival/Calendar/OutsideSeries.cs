namespace LapsePipeline.Survival;

/// <summary>A figure that may explain the level of lapses, such as an interest rate.</summary>
/// <param name="Past">
/// For the last month observed, the one before, and so on. NaN where unknown.
/// </param>
/// <param name="Ahead">For the first months to come, where a lag makes them known already.</param>
public sealed record OutsideSeries(IReadOnlyList<double> Past, IReadOnlyList<double> Ahead)
{
    internal double KnownAt(int back) => back < Past.Count ? Past[back] : double.NaN;

    /// <summary>
    /// An unknown month takes the last value before it or, failing that, the first after.
    /// </summary>
    /// <param name="back">Months to come are negative.</param>
    internal double At(int back)
    {
        double[] newestFirst = [.. Ahead.Reverse(), .. Past];
        var place = Math.Clamp(back + Ahead.Count, 0, newestFirst.Length);
        var earlier = newestFirst.Skip(place).Where(double.IsFinite);
        return earlier.FirstOrDefault(newestFirst.LastOrDefault(double.IsFinite));
    }

    /// <summary>
    /// Of a month's move, as a random walk with the same moves over a year would have it.
    /// </summary>
    internal double VarianceOfMove()
    {
        var moves = Past.Zip(Past.Skip(TimeSteps.MonthsInYear), (now, before) => now - before);
        return moves.Where(double.IsFinite).DefaultIfEmpty().Average(move => move * move)
            / TimeSteps.MonthsInYear;
    }
}

/// <summary>What a rise of one unit in a series does to the log of the hazard.</summary>
/// <param name="IsLikeTrend">
/// Lapses moved with the series, but a wandering level or a steady trend explains that as well.
/// </param>
public sealed record SeriesEffect(Estimate Effect, double StandardError, bool IsLikeTrend);
