using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>
/// Assumptions are measured against complete policy years. A model fitted to single months has also
/// seen the part years at either end of the study, when lapses may have run at another level. Where
/// they did, a multiple of its hazard takes it to the level of the complete years.
/// </summary>
internal sealed class LevelAdjustment
{
    private const double LeastGap = 0.01;
    private const double BeyondChance = 3;
    private const int FewestLapses = 100;
    private const int Steps = 30;

    private readonly Dictionary<int, double> _ofYear = [];
    private readonly double? _ofOtherYears;
    private readonly Lazy<LevelAdjustment>? _ofWholeBook;

    /// <param name="ofWholeBook">
    /// For a segment to fall back on, so that segments still add up.
    /// </param>
    public LevelAdjustment(
        SegmentFits segment,
        List<ExperienceRow> experience,
        Lazy<LevelAdjustment>? ofWholeBook
    )
    {
        if (segment.Chosen is not { IsByMonth: true })
            return;

        var others = new List<ExperienceRow>();
        var years = experience
            .Where(row => row is { RiskGroup: GroupedBook.Baseline, Measure: Measure.Count })
            .Where(row => row.Basis != YearBasis.CalendarYear)
            .GroupBy(row => row.Year);
        foreach (var year in years)
        {
            if (MultipleFor([.. year]) is { } multiple)
                _ofYear[year.Key] = multiple;
            else
                others.AddRange(year);
        }

        _ofOtherYears = MultipleFor(others);
        _ofWholeBook = ofWholeBook;
    }

    public static Estimate Apply(double multiple, Estimate rate)
    {
        double? Limit(double? limit) => limit is { } known ? Apply(multiple, known) : null;

        return new Estimate(Apply(multiple, rate.Value), Limit(rate.Lower), Limit(rate.Upper));
    }

    /// <param name="policyYear">The first is 1.</param>
    public double MultipleIn(int policyYear) =>
        _ofYear.TryGetValue(policyYear, out var multiple)
            ? multiple
            : _ofOtherYears ?? _ofWholeBook?.Value.MultipleIn(policyYear) ?? 1;

    private static double Apply(double multiple, double rate) => 1 - Math.Pow(1 - rate, multiple);

    private static double? MultipleFor(List<ExperienceRow> bothBases)
    {
        var complete = bothBases.FindAll(row => row.Basis == YearBasis.CompletePolicyYear);
        var withParts = bothBases.FindAll(row => row.Basis == YearBasis.PolicyYear);
        if (!DifferInLevel(complete, withParts))
            return null;

        var multiple = 1.0;
        double ExpectedIn(ExperienceRow year) =>
            year.Exposure * Apply(multiple, Math.Min(1, (year.ExpectedModel ?? 0) / year.Exposure));

        for (var step = 0; step < Steps; step++)
            multiple *= Actual(complete) / complete.Sum(ExpectedIn);
        return multiple;
    }

    // The complete years are among the others, so only the part years can move one against the
    // other.
    private static bool DifferInLevel(List<ExperienceRow> complete, List<ExperienceRow> withParts)
    {
        if (Actual(complete) < FewestLapses)
            return false;

        var gap = Math.Abs(
            Actual(complete) / Expected(complete) - Actual(withParts) / Expected(withParts)
        );
        var variance = Math.Max(0, 1 / Expected(complete) - 1 / Expected(withParts));
        return gap > LeastGap && gap > BeyondChance * Math.Sqrt(variance);
    }

    private static double Actual(List<ExperienceRow> years) => years.Sum(year => year.Lapses);

    private static double Expected(List<ExperienceRow> years) =>
        years.Sum(year => year.ExpectedModel) ?? 0;
}
