using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>
/// The chosen model's yearly lapse rates. A group that holds several of the model's has their mean,
/// weighted by the policies that it had in that policy year.
/// </summary>
internal sealed class Assumptions
{
    private const int YearsBeyondData = 5;

    // Where few policies have reached a year, or none, the mix is that of the year before, less
    // the lapses that the model expects. It counts for this many policies.
    private const double WorthOfProjectedMix = 30;

    private readonly SegmentFits _segment;
    private readonly int _years;
    private readonly int _lastMonth;
    private readonly double[] _multiples;
    private readonly bool _isFlexible;
    private readonly IReadOnlyList<SegmentCell> _cells;
    private readonly Dictionary<SegmentCell, List<Part>> _parts;

    public Assumptions(SegmentFits segment, Fit chosen, LevelAdjustment level)
    {
        var yearsObserved = (segment.Book.LastMonthObserved + 11) / 12;
        _segment = segment;
        _years = segment.Book.Plan.Study.AssumptionYears ?? yearsObserved + YearsBeyondData;
        _lastMonth = segment.LastMonthOf(chosen);
        _isFlexible = chosen.IsFlexible && segment.HasDates;

        _cells = segment.Book.CellsByReference(segment.Segment);
        _parts = _cells.ToDictionary(cell => cell, PartsOf);
        _multiples = [.. Enumerable.Range(1, _years).Select(level.MultipleIn)];
    }

    public IEnumerable<AssumptionRow> Rows() => ReportedGroup.Of(_segment, _cells).SelectMany(Rows);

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

    private IEnumerable<AssumptionRow> Rows(ReportedGroup group)
    {
        List<Part> parts = [.. group.Cells.SelectMany(cell => _parts[cell])];
        var observed = CompleteYears(group);
        double[]? weights = null;
        for (var year = 0; year < _years; year++)
        {
            weights = Weights(parts, year, weights);
            if (ModelRate(parts, weights, year, _multiples[year]) is not { } byModel)
                yield break;

            var raw = ObservedRate.Of(observed[year]).FirstOrDefault();
            var ofGroup = _isFlexible ? LevelAdjustment.OfGroup(byModel.Value, raw) : 1;
            var rate = ofGroup == 1 ? byModel : LevelAdjustment.Apply(ofGroup, byModel);
            var reference = group.HasReference ? ReferenceRate(parts, weights, year) : null;
            var credibility = raw?.Credibility ?? 0;
            yield return new AssumptionRow
            {
                Segment = _segment.Segment.Label,
                RiskGroup = group.Label,
                PolicyYear = year + 1,
                LapseRate = rate,
                Credibility = credibility,
                ReferenceRate = reference,
                BlendedRate = credibility * rate.Value + (1 - credibility) * reference,
                IsExtrapolated = 12 * (year + 1) > _lastMonth,
                LevelAdjustment = _multiples[year] * ofGroup,
            };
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
    private IEnumerable<Exposed> CompleteYears(SegmentCell cell)
    {
        if (_segment.HasDates)
            return cell.Exposure.ByCompleteYear.Years();

        var rows = _segment.Book.Count(cell.Months, Intervals.Yearly).Rows;
        return rows.Select(row => new Exposed(new(row.Exposed, 0, 0), new(row.Lapses, 0, 0)));
    }

    private List<Part> PartsOf(SegmentCell cell)
    {
        var parts = new List<Part>();
        foreach (var strand in Strand.Of(cell, _segment))
        {
            if (strand.Curve is { } curve)
                parts.Add(
                    new Part(
                        curve,
                        strand.Reference,
                        Cohort.In(strand.Months).Sum(cohort => cohort.Policies),
                        Exposed(strand),
                        Staying(curve)
                    )
                );
        }

        return parts;
    }

    private double[] Exposed(Strand strand)
    {
        var exposed = new double[_years];
        var rows = _segment.Book.Count(strand.Months, Intervals.Yearly).Rows;
        foreach (var row in rows.Where(row => row.To <= 12 * _years))
            exposed[(int)row.From / 12] = row.Exposed;
        return exposed;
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
