namespace LapsePipeline.Intake.Evidence;

/// <summary>The summaries that evidence is stated in.</summary>
internal static class Shares
{
    /// <summary>From 0 to 1. It is 0 of nothing.</summary>
    public static double Share<T>(this IEnumerable<T> items, Func<T, bool> test)
    {
        var all = 0;
        var passing = 0;
        foreach (var item in items)
        {
            all++;
            passing += test(item) ? 1 : 0;
        }

        return all == 0 ? 0 : (double)passing / all;
    }

    /// <summary>The value below which that share lie. It is 0 of nothing.</summary>
    public static int Quantile(this IEnumerable<int> values, double share)
    {
        var sorted = values.Order().ToList();
        return sorted.Count == 0 ? 0 : sorted[(int)Math.Round(share * (sorted.Count - 1))];
    }

    public static int Median(this IEnumerable<int> values) => values.Quantile(0.5);

    /// <summary>The width of the middle nine tenths.</summary>
    public static int Spread(this IEnumerable<int> values) =>
        values.Quantile(0.95) - values.Quantile(0.05);
}
