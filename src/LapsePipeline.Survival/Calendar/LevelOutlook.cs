using MathNet.Numerics.Statistics;

namespace LapsePipeline.Survival;

/// <summary>
/// The level of lapses in each month to come, and how far from it the truth may lie.
/// </summary>
/// <param name="Multipliers">Of the hazard, with the season.</param>
/// <param name="During">For each month by itself.</param>
/// <param name="UpTo">For the average from the first month to each.</param>
internal sealed record LevelOutlook(double[] Multipliers, LevelMargin[] During, LevelMargin[] UpTo)
{
    /// <summary>
    /// The central path is the one that gives the median of this many months' total.
    /// </summary>
    public const int MonthsToMedian = 12;

    /// <param name="weights">
    /// The lapses of each month to come at a multiplier of 1: <see cref="MonthsToMedian"/> or more.
    /// </param>
    public static LevelOutlook Of(LevelSeries series, SeasonEffect[] seasons, double[] weights)
    {
        var paths = new LevelPaths(series.Blocks, seasons);
        var totals = new double[LevelPaths.Count];
        var centralTotal = 0.0;
        var months = new List<Month>();
        foreach (var (ahead, weight) in weights.Index())
        {
            var season = CalendarLayout.SeasonOf(-1 - ahead);
            var seasonal = Math.Exp(seasons[season].Log);
            var multipliers = paths.Next(season);
            var central = Math.Exp(paths.MeanLogLevel);
            Spans.AddScaled(totals, weight * seasonal, multipliers);
            centralTotal += weight * seasonal * central;
            months.Add(
                new Month(
                    central * seasonal,
                    Spread.Of(multipliers, central),
                    Spread.Of(totals, centralTotal)
                )
            );
        }

        // Shocks raise a total more than they lower it, and the level alone leaves them out.
        var lift = months[MonthsToMedian - 1].UpTo.Median;
        return new LevelOutlook(
            [.. months.Select(month => month.Central * lift)],
            [.. months.Select(month => month.During.About(lift).Widened(TimingError(series, 1)))],
            [
                .. months.Select(
                    (month, ahead) => month.UpTo.About(lift).Widened(TimingError(series, ahead + 1))
                ),
            ]
        );
    }

    /// <summary>With a further error, of the log, that every month shares.</summary>
    public LevelOutlook Widened(double standardError) => Widened(_ => standardError);

    // A period starts and ends at any point between two batches, so it may gain or lose that many
    // months of exits. The variance of each end is that of an even draw from 0 to the gap. Months
    // that swing add an error too, which a whole year averages out.
    private static double TimingError(LevelSeries series, int months)
    {
        var gap = series.MonthsBetweenBatches;
        var relativeVariance = 2 * (gap * gap - 1) / 12 / (months * months);
        var ofSwing = series.Swing * Math.Sqrt(Math.Max(0, 1.0 / months - 1.0 / MonthsToMedian));
        return double.Hypot(Math.Sqrt(Accurate.Log1P(relativeVariance)), ofSwing);
    }

    private static LevelMargin Narrowed(LevelMargin margin, double ofYear, int months) =>
        margin.Times(double.Lerp(1, ofYear, Math.Min(1, (double)months / MonthsToMedian)));

    /// <param name="multipleIn">For each month ahead, the first being 0.</param>
    public LevelOutlook Scaled(Func<int, double> multipleIn) =>
        this with
        {
            Multipliers = [.. Multipliers.Select((level, ahead) => level * multipleIn(ahead))],
        };

    /// <param name="errorOver">Of the log, for the average of so many months.</param>
    public LevelOutlook Widened(Func<int, double> errorOver) =>
        this with
        {
            During = [.. During.Select((margin, ahead) => margin.Widened(errorOver(ahead + 1)))],
            UpTo = [.. UpTo.Select((margin, ahead) => margin.Widened(errorOver(ahead + 1)))],
        };

    public LevelOutlook With(ForecastCombination combination) =>
        Scaled(_ => combination.Multiple) with
        {
            UpTo =
            [
                .. UpTo.Select(
                    (margin, ahead) => Narrowed(margin, combination.Narrowing, ahead + 1)
                ),
            ],
        };

    private sealed record Month(double Central, Spread During, Spread UpTo);

    /// <summary>
    /// The 2.5%, 50% and 97.5% points of the paths, as multiples of the central one.
    /// </summary>
    private sealed record Spread(double Lower, double Median, double Upper)
    {
        public static Spread Of(double[] values, double central)
        {
            var copy = (double[])values.Clone();

            double Point(double share) => ArrayStatistics.QuantileInplace(copy, share) / central;

            return new Spread(Point(0.025), Point(0.5), Point(0.975));
        }

        public LevelMargin About(double centre) =>
            new(
                Below: Math.Max(0, Math.Log(centre / Lower)),
                Above: Math.Max(0, Math.Log(Upper / centre))
            );
    }
}
