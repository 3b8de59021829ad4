using LapsePipeline.Fitting;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>
/// Holds a flexible model's yearly rates to the experience of complete policy years. The model is
/// smooth, and has also seen the part years at either end of the study, so it can miss a year.
/// Where it misses beyond chance, its hazard in that year is scaled to expect the actual lapses.
/// </summary>
internal sealed class LevelAdjustment
{
    // Years are joined until they have so many.
    private const int FewestLapses = 100;

    // In standard errors: the 95% limits.
    private const double BeyondChance = 1.96;

    // Groups are many, so some would pass those limits by chance alone.
    private const double BeyondChanceInGroup = 3;

    private const int Steps = 30;

    private readonly List<(int LastYear, double? Multiple)> _bands = [];
    private readonly Lazy<LevelAdjustment>? _ofWholeBook;

    /// <param name="completeYears">Of everyone in the segment.</param>
    /// <param name="ofWholeBook">What a segment starts from, so that segments still add up.</param>
    public LevelAdjustment(
        SegmentFits segment,
        IEnumerable<CompleteYear> completeYears,
        Lazy<LevelAdjustment>? ofWholeBook
    )
    {
        if (segment.Chosen is not { IsFlexible: true })
            return;

        _ofWholeBook = ofWholeBook;
        foreach (var band in Bands(completeYears))
            _bands.Add((band[^1].Year, IsMissed(band) ? MultipleToMatch(band) : null));
    }

    /// <summary>The yearly rate whose hazard is a multiple of another's.</summary>
    public static double Apply(double multiple, double rate) => 1 - Math.Pow(1 - rate, multiple);

    public static Estimate Apply(double multiple, Estimate rate)
    {
        double? Limit(double? limit) => limit is { } known ? Apply(multiple, known) : null;
        return new Estimate(Apply(multiple, rate.Value), Limit(rate.Lower), Limit(rate.Upper));
    }

    /// <summary>The multiple of the last band goes on past the data.</summary>
    /// <param name="policyYear">The first is 1.</param>
    public double MultipleIn(int policyYear)
    {
        var band = _bands.FirstOrDefault(
            band => band.LastYear >= policyYear,
            _bands.LastOrDefault()
        );
        return band.Multiple ?? StartingMultipleIn(policyYear);
    }

    /// <summary>
    /// The further multiple that holds one group to its own year. It is 1 unless that year has
    /// enough lapses by itself, and is plainly missed.
    /// </summary>
    public static double OfGroup(double rate, ObservedRate? observed)
    {
        if (
            observed is not { Lapses: >= FewestLapses, Rate.Value: < 1 }
            || rate is not (> 0 and < 1)
        )
            return 1;

        var expected = observed.Exposure * rate;
        var isMissed =
            Math.Abs(observed.Lapses - expected)
            > BeyondChanceInGroup * Math.Sqrt(expected * (1 - rate));
        return isMissed ? Math.Log(1 - observed.Rate.Value) / Math.Log(1 - rate) : 1;
    }

    private static List<List<CompleteYear>> Bands(IEnumerable<CompleteYear> years)
    {
        var bands = new List<List<CompleteYear>>();
        var open = new List<CompleteYear>();
        foreach (var year in years)
        {
            open.Add(year);
            if (Actual(open) < FewestLapses)
                continue;

            bands.Add(open);
            open = [];
        }

        bands.LastOrDefault()?.AddRange(open);
        return bands;
    }

    private static double Actual(List<CompleteYear> band) => band.Sum(year => year.Lapses);

    private static double RateIn(CompleteYear year, double multiple) =>
        Apply(multiple, Math.Min(1, year.Expected / year.Exposure));

    private static double? MultipleToMatch(List<CompleteYear> band)
    {
        var multiple = 1.0;
        for (var step = 0; step < Steps; step++)
            multiple *= Actual(band) / band.Sum(year => year.Exposure * RateIn(year, multiple));
        return double.IsNormal(multiple) ? multiple : null;
    }

    private double StartingMultipleIn(int policyYear) =>
        _ofWholeBook?.Value.MultipleIn(policyYear) ?? 1;

    private bool IsMissed(List<CompleteYear> band)
    {
        var expected = 0.0;
        var variance = 0.0;
        foreach (var year in band)
        {
            var rate = RateIn(year, StartingMultipleIn(year.Year));
            expected += year.Exposure * rate;
            variance += year.Exposure * rate * (1 - rate);
        }

        return Math.Abs(Actual(band) - expected) > BeyondChance * Math.Sqrt(variance);
    }
}

/// <summary>The policies that could be observed through a policy year, the first being 1.</summary>
/// <param name="Expected">The lapses that the model expects of them.</param>
internal sealed record CompleteYear(int Year, double Exposure, double Lapses, double Expected);
