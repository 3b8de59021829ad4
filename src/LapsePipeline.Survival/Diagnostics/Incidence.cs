namespace LapsePipeline.Survival;

/// <summary>
/// What has really become of a book by some time, with lapses and other exits competing. The three
/// shares add up to 1.
/// </summary>
/// <param name="RestrictedMean">The mean time in force up to then, whatever ended it.</param>
public sealed record Incidence(
    double Time,
    double InForce,
    Estimate Lapsed,
    Estimate OtherExits,
    Estimate RestrictedMean
)
{
    /// <summary>
    /// Aalen and Johansen's estimate at the end of each row, up to any gap. Exits are taken to fall
    /// evenly within a row. Limits are by the delta method, and log-log for the shares.
    /// </summary>
    /// <param name="isWanted">Says which of those times to give. By default, all.</param>
    public static IEnumerable<Incidence> Of(
        IEnumerable<LifeTableRow> rows,
        Func<double, bool>? isWanted = null
    )
    {
        var inForce = new Total(Value: 1, Variance: 0, WithInForce: 0);
        Total lapsed = default;
        Total otherExits = default;
        Total area = default;
        var end = 0.0;
        foreach (var row in rows)
        {
            if (row.From != end || row.AtRisk <= 0)
                yield break;

            var step = new Step(row, inForce);
            var width = row.To - row.From;
            lapsed = step.Add(lapsed, new Gains(Lapse: 1, OtherExit: 0, Stayer: 0));
            otherExits = step.Add(otherExits, new Gains(Lapse: 0, OtherExit: 1, Stayer: 0));
            area = step.Add(area, new Gains(Lapse: width / 2, OtherExit: width / 2, Stayer: width));
            inForce = step.Add(default, Gains.Staying);
            end = row.To;
            if (isWanted?.Invoke(end) == false)
                continue;

            yield return new Incidence(
                end,
                inForce.Value,
                AsShare(lapsed),
                AsShare(otherExits),
                AsMean(area, end)
            );
        }
    }

    // Among a few policies, normal limits could pass 0 or the time itself.
    private static Estimate AsMean(Total area, double time)
    {
        var margin = Estimate.Z * Math.Sqrt(Math.Max(0, area.Variance));
        return new Estimate(
            area.Value,
            Math.Max(0, area.Value - margin),
            Math.Min(Math.Max(time, area.Value), area.Value + margin)
        );
    }

    private static Estimate AsShare(Total share) =>
        LifeTableEstimates.WithLimits(
            share.Value,
            Math.Max(0, share.Variance) / (share.Value * share.Value)
        );

    /// <param name="WithInForce">Its covariance with the share in force.</param>
    private readonly record struct Total(double Value, double Variance, double WithInForce);

    /// <summary>What one policy adds to a total, by what becomes of it in a row.</summary>
    private readonly record struct Gains(double Lapse, double OtherExit, double Stayer)
    {
        public static Gains Staying => new(Lapse: 0, OtherExit: 0, Stayer: 1);

        public double MeanIn(LifeTableRow row) =>
            (Lapse * row.Lapses + OtherExit * row.OtherExits + Stayer * row.InForce) / row.AtRisk;

        public static Gains operator *(Gains a, Gains b) =>
            new(a.Lapse * b.Lapse, a.OtherExit * b.OtherExit, a.Stayer * b.Stayer);
    }

    /// <summary>One row, whose multinomial error is independent of all that came before.</summary>
    private readonly struct Step(LifeTableRow row, Total inForce)
    {
        public Total Add(Total before, Gains gains)
        {
            var mean = gains.MeanIn(row);
            var carried = before.WithInForce + mean * inForce.Variance;
            return new Total(
                Value: before.Value + inForce.Value * mean,
                Variance: before.Variance
                    + mean * (before.WithInForce + carried)
                    + Noise(gains, gains),
                WithInForce: Gains.Staying.MeanIn(row) * carried + Noise(gains, Gains.Staying)
            );
        }

        private double Noise(Gains a, Gains b)
        {
            var covariance = (a * b).MeanIn(row) - a.MeanIn(row) * b.MeanIn(row);
            return inForce.Value * inForce.Value * covariance / row.AtRisk;
        }
    }
}
