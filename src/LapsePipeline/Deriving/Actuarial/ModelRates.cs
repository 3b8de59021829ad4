using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Grouping.Exposures;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>
/// The chosen model's yearly lapse rates. A group that holds several of the model's has their mean,
/// weighted by the policies that it had in that policy year.
/// </summary>
internal sealed class ModelRates
{
    // Where few policies have reached a year, or none, the mix is that of the year before, less
    // the lapses that the model expects. It counts for this many policies.
    private const double WorthOfProjectedMix = 30;

    private readonly SegmentFits _segment;
    private readonly int _years;
    private readonly int _lastMonth;
    private readonly double[] _multiples;
    private readonly bool _isFlexible;
    private readonly Dictionary<SegmentCell, List<Part>> _parts;

    /// <param name="level">Null for a back-test, which has no experience to take one from.</param>
    public ModelRates(SegmentFits segment, Fit chosen, LevelAdjustment? level)
    {
        _segment = segment;
        _years = Math.Max(segment.Book.AssumptionYears, segment.Book.YearsObserved);
        _lastMonth = segment.LastMonthOf(chosen);
        _isFlexible = chosen.IsFlexible && segment.HasDates;

        Cells = segment.Book.CellsByReference(segment.Segment);
        _parts = Cells.ToDictionary(cell => cell, PartsOf);

        level ??= new LevelAdjustment(segment, CompleteYearsOfEveryone(), ofWholeBook: null);
        _multiples = [.. Enumerable.Range(1, _years).Select(level.MultipleIn)];
    }

    /// <summary>Those that its groups are made of.</summary>
    public IReadOnlyList<SegmentCell> Cells { get; }

    /// <summary>By policy year from the first, as far as the model gives a rate.</summary>
    public IEnumerable<ModelYear> Of(ReportedGroup group)
    {
        List<Part> parts = [.. group.Cells.SelectMany(cell => _parts[cell])];
        var observed = CompleteYears(group);

        double[]? weights = null;
        for (var year = 0; year < _years; year++)
        {
            weights = Weights(parts, year, weights);
            if (ModelRate(parts, weights, year, _multiples[year]) is not { } byModel)
                yield break;

            var raw = ObservedRate.Of(observed[year], Measure.Count);
            var ofGroup = _isFlexible ? LevelAdjustment.OfGroup(byModel.Value, raw) : 1;
            yield return new ModelYear
            {
                Rate = ofGroup == 1 ? byModel : LevelAdjustment.Apply(ofGroup, byModel),
                LevelAdjustment = _multiples[year] * ofGroup,
                IsExtrapolated = 12 * (year + 1) > _lastMonth,
                CompleteYears = observed[year],
                ReferenceRate = group.HasReference ? ReferenceRate(parts, weights, year) : null,
            };
        }
    }

    /// <param name="lastYear">The weights of the year before. Null for the first.</param>
    private static double[] Weights(List<Part> parts, int year, double[]? lastYear)
    {
        double Carried(Part part, int place) =>
            lastYear is null ? part.Entered : lastYear[place] * part.Staying[year - 1];

        double[] carried = [.. parts.Select(Carried)];
        var total = carried.Sum();
        double ShareOf(double policies) => total > 0 ? policies / total : 1.0 / parts.Count;

        return
        [
            .. parts.Zip(carried, (part, policies) =>
                part.Exposed[year] + WorthOfProjectedMix * ShareOf(policies)
            ),
        ];
    }

    private static Estimate? ModelRate(
        List<Part> parts,
        double[] weights,
        int year,
        double multiple
    )
    {
        var policies = new Dictionary<SurvivalCurve, double>();
        foreach (var (part, weight) in parts.Zip(weights))
            policies[part.Curve] = policies.GetValueOrDefault(part.Curve) + weight;

        var asFitted = Mixture.LapseProbability(policies, 12 * year, 12 * (year + 1));
        if (multiple == 1 || asFitted is not { Value: > 0 and < 1 })
            return asFitted;

        // Each curve is adjusted before they are mixed, so that groups still average to everyone.
        double Adjusted(SurvivalCurve curve) =>
            curve.CumulativeHazard(12 * year, 12 * (year + 1)) is { } hazard
                ? Math.Exp(-multiple * hazard)
                : 0;

        var staying = policies.Sum(group => group.Value * Adjusted(group.Key)) / weights.Sum();
        return LevelAdjustment.Apply(Math.Log(staying) / Math.Log(1 - asFitted.Value), asFitted);
    }

    private static double? ReferenceRate(List<Part> parts, double[] weights, int year)
    {
        var rates = parts.Select(part => part.Reference?.Rate(12 * year, 12 * (year + 1)));
        return rates.Zip(weights, (rate, weight) => rate * weight).Sum() / weights.Sum();
    }

    private IEnumerable<CompleteYear> CompleteYearsOfEveryone()
    {
        var parts = _parts.Values.SelectMany(ofCell => ofCell).ToList();
        foreach (var (year, observed) in CompleteYears(ReportedGroup.Everyone(Cells)).Index())
        {
            var expected = parts.Sum(part => part.Exposed[year] * (1 - part.Staying[year]));
            if (observed.Years.Count > 0)
                yield return new CompleteYear(
                    year + 1,
                    observed.Years.Count,
                    observed.Lapses.Count,
                    expected
                );
        }
    }

    private Exposed[] CompleteYears(ReportedGroup group)
    {
        var sums = new Exposed[_years];
        foreach (var cell in group.Cells)
        {
            foreach (var (year, exposed) in CompleteYears(cell).Take(_years).Index())
                sums[year] += exposed;
        }

        return sums;
    }

    // Durations without dates have no exposure, and so take their yearly life table.
    // Durations without dates have no exposure, and nor has a back-test. They take their life table.
    private Exposed[] CompleteYears(SegmentCell cell) =>
        _segment.HasDates && !_segment.Segment.IsBacktest
            ? cell.Exposure.ByCompleteYear.Years()
            : YearlyLifeTable(cell.Months);

    private Exposed[] YearlyLifeTable(IEnumerable<EntryMonth> months)
    {
        var years = new Exposed[_years];
        var rows = _segment.Book.Count(months, Intervals.Yearly, _segment.Segment.MonthsBack).Rows;
        foreach (var row in rows.Where(row => row.To <= 12 * _years))
            years[(int)row.From / 12] = Exposed.ByCount(row.Exposed, row.Lapses);
        return years;
    }

    private List<Part> PartsOf(SegmentCell cell)
    {
        var parts = new List<Part>();
        foreach (var strand in SharedCurveCohorts.Of(cell, _segment))
        {
            if (strand.Curve is { } curve)
                parts.Add(
                    new Part(
                        curve,
                        strand.Reference,
                        Cohort.In(strand.Months).Sum(cohort => cohort.Policies),
                        Array.ConvertAll(YearlyLifeTable(strand.Months), year => year.Years.Count),
                        Staying(curve)
                    )
                );
        }

        return parts;
    }

    private double[] Staying(SurvivalCurve curve)
    {
        double Through(int year) =>
            curve.CumulativeHazard(12 * year, 12 * (year + 1)) is { } hazard
                ? Math.Exp(-hazard)
                : 0;

        return [.. Enumerable.Range(0, _years).Select(Through)];
    }

    /// <summary>Policies with one curve and one reference, by policy year from 0.</summary>
    /// <param name="Exposed">Those observed through the year.</param>
    /// <param name="Staying">The share that the curve expects to last the year.</param>
    private sealed record Part(
        SurvivalCurve Curve,
        ReferenceTable? Reference,
        long Entered,
        double[] Exposed,
        double[] Staying
    );
}

/// <summary>One policy year of a group, as the chosen model has it.</summary>
internal sealed record ModelYear
{
    public required Estimate Rate { get; init; }

    public required double LevelAdjustment { get; init; }

    public required bool IsExtrapolated { get; init; }

    /// <summary>The experience of the policies that could be observed through the year.</summary>
    public required Exposed CompleteYears { get; init; }

    /// <summary>The reference table's, for the same mix of policies.</summary>
    public required double? ReferenceRate { get; init; }
}
