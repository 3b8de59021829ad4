using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>
/// A curve of single months goes on from its last few, which may be thin, empty or a renewal. A
/// valuation would keep such a rate for ever, so one that strays far is held at the usual level.
/// </summary>
internal static class SteadyTail
{
    private const double LeastCredibility = 0.1;
    private const double FurthestRatio = 1.5;

    // Their median is not moved by one shock year.
    private const int YearsCompared = 3;

    /// <param name="multiples">
    /// Of the hazard in each policy year. Those of the tail may change.
    /// </param>
    /// <param name="everyone">The rates that they give.</param>
    public static void Hold(double[] multiples, List<AssumptionRow> everyone)
    {
        var observed = everyone.Where(year =>
            !year.IsExtrapolated && year.Credibility >= LeastCredibility
        );
        double[] hazards = [.. observed.TakeLast(YearsCompared).Select(Hazard).Order()];
        if (hazards.Length == 0)
            return;

        var usual = hazards[(hazards.Length - 1) / 2];
        foreach (var year in everyone.Where(year => year.IsExtrapolated))
        {
            var ratio = usual / Hazard(year);
            if (double.IsNormal(ratio) && Math.Max(ratio, 1 / ratio) > FurthestRatio)
                multiples[year.PolicyYear - 1] *= ratio;
        }
    }

    private static double Hazard(AssumptionRow year) => -Math.Log(1 - year.LapseRate.Value);
}
