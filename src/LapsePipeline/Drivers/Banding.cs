namespace LapsePipeline.Drivers;

/// <summary>Cuts numbers into bands of about equal size, at round edges.</summary>
internal static class Banding
{
    public const int Bands = 5;

    // An edge may move this share of a band's policies either way to be round.
    private const double Leeway = 0.25;
    private const int MostDecimals = 12;

    private static readonly double[] RoundSteps = [10, 5, 2];

    /// <summary>Lower edges, such as 0, 30, 40, 50 and 60.</summary>
    public static double[] Edges(IEnumerable<double> numbers, int bands = Bands)
    {
        double[] sorted = [.. numbers.Where(double.IsFinite).Order()];
        double Quantile(double share) => sorted[(int)(share * sorted.Length)];

        List<double> edges = [Bottom(sorted[0])];
        for (var band = 1; band < bands; band++)
        {
            var share = (double)band / bands;
            var edge = Roundest(
                Quantile(share - Leeway / bands),
                Quantile(share),
                Quantile(share + Leeway / bands)
            );
            var bandBelowIsFilled = Array.Exists(sorted, value =>
                value >= edges[^1] && value < edge
            );
            if (bandBelowIsFilled)
                edges.Add(edge);
        }

        // Where most have the lowest value, as with no claims, the rest are one band.
        var next = Array.FindIndex(sorted, value => value > sorted[0]);
        if (edges.Count == 1 && next > 0)
            edges.Add(sorted[next]);
        return [.. edges];
    }

    // A value below the first edge would be missing, and the book may go lower than its sample.
    private static double Bottom(double lowest) =>
        lowest >= 0 ? 0 : -Math.Pow(10, Math.Max(0, Math.Ceiling(Math.Log10(-lowest)) + 1));

    private static double Roundest(double from, double near, double to)
    {
        var size = Math.Max(Math.Abs(from), Math.Abs(to));
        if (size == 0)
            return 0;

        for (var power = (int)Math.Floor(Math.Log10(size)); power > -MostDecimals; power--)
        {
            foreach (var step in RoundSteps.Select(step => step * Math.Pow(10, power)))
            {
                var decimals = Math.Max(0, -power);
                var edge = Math.Round(Math.Round(near / step) * step, decimals);

                // Adding zero turns −0 into 0.
                if (edge >= from && edge <= to)
                    return edge + 0.0;
            }
        }

        return near;
    }
}
