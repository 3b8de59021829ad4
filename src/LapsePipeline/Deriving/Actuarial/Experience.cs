using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>Actual against expected lapses, by policy year and by calendar year.</summary>
internal sealed class Experience
{
    private readonly SegmentFits _segment;
    private readonly IReadOnlyList<SegmentCell> _cells;
    private readonly ExperienceCounter _counter;
    private readonly Dictionary<SegmentCell, ExperienceYears> _kept = [];

    public Experience(SegmentFits segment)
    {
        _segment = segment;
        _cells = segment.HasDates ? segment.Book.CellsByReference(segment.Segment) : [];
        _counter = new ExperienceCounter(segment);
        OfEveryone = [.. Rows(ReportedGroup.Everyone(_cells))];
    }

    public List<ExperienceRow> OfEveryone { get; }

    /// <summary>Those of everyone, by count.</summary>
    public IEnumerable<CompleteYear> CompleteYears() =>
        OfEveryone
            .Where(row =>
                row is { Measure: Measure.Count, Basis: ExposureConvention.CompletePolicyYear }
            )
            .Select(row => new CompleteYear(
                row.Year,
                row.Exposure,
                row.Lapses,
                row.ExpectedModel ?? 0
            ));

    public IEnumerable<ExperienceRow> Rows() =>
        ReportedGroup
            .Of(_segment, _cells)
            .SelectMany(group => group.IsEveryone ? OfEveryone : Rows(group));

    private IEnumerable<ExperienceRow> Rows(ReportedGroup group)
    {
        var totals = _counter.NoTotals();
        foreach (var cell in group.Cells)
            totals.Absorb(TotalsOf(cell));
        return totals
            .InOrder()
            .Where(year => year.Totals.Exposed.Years.Count > 0)
            .SelectMany(year => Rows(_segment, group, year.Year, year.Totals));
    }

    private ExperienceYears TotalsOf(SegmentCell cell)
    {
        // A wide book adds each cell up again for each group that holds it.
        if (_segment.Book.IsWide)
            return _counter.TotalsOf(cell);
        if (!_kept.TryGetValue(cell, out var totals))
            totals = _kept[cell] = _counter.TotalsOf(cell);
        return totals;
    }

    private static IEnumerable<ExperienceRow> Rows(
        SegmentFits segment,
        ReportedGroup group,
        ExperienceYear year,
        ExperienceTotals totals
    )
    {
        foreach (var observed in ObservedRate.Of(totals.Exposed))
        {
            // A cohort's moves are timed by its mean day, so a level that a few pass through can come out below 0.
            double Expected(Weight weight) => Math.Max(0, observed.Measured(weight));

            double? byModel = segment.Chosen is null ? null : Expected(totals.Model);
            double? byReference = group.HasReference ? Expected(totals.Reference) : null;
            yield return new ExperienceRow
            {
                Segment = segment.Segment.Label,
                RiskGroup = group.Label,
                Basis = year.Basis,
                Year = year.Year,
                Measure = observed.Measure,
                Exposure = observed.Exposure,
                Lapses = observed.Lapses,
                LapseRate =
                    year.Basis == ExposureConvention.CompletePolicyYear
                        ? AsShare(observed.Rate)
                        : observed.Rate,
                Credibility = observed.Credibility,
                ExpectedModel = byModel,
                AeModel = observed.Against(byModel),
                ExpectedReference = byReference,
                AeReference = observed.Against(byReference),
            };
        }
    }

    // A policy that came to a level late in a year, and lapsed, was exposed there for under a year.
    private static Estimate AsShare(Estimate rate) =>
        rate.Value > 1 ? new Estimate(1, null, null) : rate;
}
