namespace LapsePipeline.Survival;

/// <summary>How many of one month's lapses were known so many months after it ended.</summary>
public readonly record struct KnownLapses(int Delay, double Lapses);

/// <summary>
/// The share of a month's lapses that is known after each delay, by the chain ladder. Lapses that
/// are later undone count against it, so a share may pass 1.
/// </summary>
public sealed class ReportingDelay
{
    /// <summary>After so many months, all of a month's lapses are taken to be known.</summary>
    public const int Longest = 18;

    // One month's growth may be an accident.
    private const int FewestMonths = 2;

    // A month of which nothing is known yet still needs an exposure.
    private const double LeastShare = 0.01;

    private readonly double[] _shares = new double[Longest + 1];

    // The lapses in the end, of the months from which each share was learnt.
    private readonly double[] _evidence = new double[Longest + 1];
    private readonly double[] _dispersions;

    /// <param name="months">
    /// For each past month, what was known each time that it was looked at.
    /// </param>
    public ReportingDelay(IReadOnlyList<IReadOnlyList<KnownLapses>> months)
    {
        ArgumentNullException.ThrowIfNull(months);
        var steps = months.SelectMany(looks => looks.Zip(looks.Skip(1))).ToList();
        if (steps.Exists(step => step.First.Delay < 0 || step.Second.Delay <= step.First.Delay))
            throw new ArgumentException(
                "A month's delays must ascend from 0 or more.",
                nameof(months)
            );

        // From the longest delay down, since each share rests on those after it.
        var stepsFrom = steps.ToLookup(step => step.First.Delay);
        _shares[Longest] = 1;
        for (var delay = Longest - 1; delay >= 0; delay--)
        {
            var known = stepsFrom[delay].Sum(step => step.First.Lapses);
            var inTheEnd = stepsFrom[delay]
                .Sum(step => step.Second.Lapses / Share(step.Second.Delay));
            var isLearnt = stepsFrom[delay].Count() >= FewestMonths && inTheEnd > 0;

            _shares[delay] = isLearnt ? Math.Max(LeastShare, known / inTheEnd) : _shares[delay + 1];
            _evidence[delay] = isLearnt ? inTheEnd : _evidence[delay + 1];
        }

        _dispersions = DispersionsOf(months);
    }

    /// <param name="delay">0 is the end of the month itself.</param>
    public double Share(int delay)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(delay);
        return _shares[Math.Min(delay, Longest)];
    }

    /// <summary>
    /// A month's lapses in the end: those reported, and the share still to come of those expected
    /// (Bornhuetter and Ferguson, 1972). The limits are for the number that will be seen.
    /// </summary>
    public Estimate Complete(int delay, double reported, ExpectedLapses expected)
    {
        var share = Share(delay);
        if (share == 1)
            return new Estimate(reported, reported, reported);

        var toCome = (1 - share) * expected.Lapses;
        var ofChance = Math.Abs(toCome);
        var ofExpected = Math.Pow(toCome * expected.RelativeError, 2);
        var ofShare = Math.Pow(expected.Lapses, 2) * share * Math.Abs(1 - share) / _evidence[delay];
        var error = Math.Sqrt(_dispersions[delay] * (ofChance + ofExpected + ofShare));

        // On the scale of its square root, a count is close to symmetric.
        var centre = Math.Sqrt(ofChance + 0.5);
        var margin = Estimate.Z * error / (2 * centre);
        var fewest = Math.Clamp(Math.Pow(Math.Max(0, centre - margin), 2) - 0.5, 0, ofChance);
        var most = Math.Pow(centre + margin, 2) - 0.5;

        double Total(double change) => Math.Max(0, reported + change);

        return toCome > 0
            ? new Estimate(Total(toCome), Total(fewest), Total(most))
            : new Estimate(Total(toCome), Total(-most), Total(-fewest));
    }

    // By delay, how many times more the months' shares scatter than chance would make them. One
    // delay's is rough, so it is taken to be no less than that of all together, or than 1.
    private double[] DispersionsOf(IReadOnlyList<IReadOnlyList<KnownLapses>> months)
    {
        var squaredErrors = new double[Longest];
        var chanceVariances = new double[Longest];
        foreach (var looks in months.Where(looks => looks.Count > 1))
        {
            var last = looks[^1];
            foreach (var look in looks.SkipLast(1).Where(look => look.Delay < Longest))
            {
                var share = Share(look.Delay) / Share(last.Delay);
                squaredErrors[look.Delay] += Math.Pow(look.Lapses - share * last.Lapses, 2);
                chanceVariances[look.Delay] += last.Lapses * share * Math.Abs(1 - share);
            }
        }

        static double Ratio(double errors, double variance) =>
            variance > 0 ? Math.Max(1, errors / variance) : 1;

        var pooled = Ratio(squaredErrors.Sum(), chanceVariances.Sum());
        return
        [
            .. squaredErrors.Zip(chanceVariances, (errors, variance) =>
                Math.Max(pooled, Ratio(errors, variance))
            ),
        ];
    }
}

/// <summary>The lapses that a model expects of a past month, once all are reported.</summary>
/// <param name="RelativeError">Its standard error, as a share of it.</param>
public readonly record struct ExpectedLapses(double Lapses, double RelativeError);
