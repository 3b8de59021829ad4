namespace LapsePipeline.Survival;

/// <summary>
/// Survival and share are null once the table has a gap, since nothing says who lapsed in it. A row
/// with nobody at risk is a gap.
/// </summary>
/// <param name="Survival">At the end of the row.</param>
/// <param name="LapseShare">The share of all policies that lapses within the row.</param>
public sealed record LifeTableEstimate(
    LifeTableRow Row,
    Estimate Rate,
    Estimate? Survival,
    double? LapseShare
);

/// <summary>
/// The actuarial estimate: the running product of 1 − d/n, with Greenwood's variance and log-log
/// limits.
/// </summary>
public static class LifeTableEstimates
{
    public static IEnumerable<LifeTableEstimate> Of(IEnumerable<LifeTableRow> rows)
    {
        var survival = 1.0;
        var greenwood = 0.0;
        var end = 0.0;
        var isUnbroken = true;
        foreach (var row in rows)
        {
            isUnbroken &= row.From == end && row.Exposed > 0;
            end = row.To;

            var rate = RateLimits.Of(row.Lapses, row.Exposed);
            var share = survival * rate.Value;
            survival *= 1 - rate.Value;
            greenwood += row.Lapses / (row.Exposed * row.Survivors);

            yield return isUnbroken
                ? new LifeTableEstimate(row, rate, WithLimits(survival, greenwood), share)
                : new LifeTableEstimate(row, rate, Survival: null, LapseShare: null);
        }
    }

    /// <param name="greenwood">Σ d/(n(n − d)), the variance of ln S.</param>
    internal static Estimate WithLimits(double survival, double greenwood)
    {
        if (survival is not (> 0 and < 1))
            return new Estimate(survival, Lower: null, Upper: null);

        var hazard = -Math.Log(survival);
        var error = Math.Sqrt(greenwood) / hazard;
        var limits = Estimate.From(Math.Log(hazard), error, x => Math.Exp(-Math.Exp(x)));
        return new Estimate(survival, limits?.Lower, limits?.Upper);
    }
}
