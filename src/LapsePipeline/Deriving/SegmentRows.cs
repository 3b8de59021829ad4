using LapsePipeline.Deriving.Actuarial;
using LapsePipeline.Deriving.Basis;
using LapsePipeline.Deriving.Change;
using LapsePipeline.Deriving.Projection;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;

namespace LapsePipeline.Deriving;

/// <summary>Everything that is derived from one segment's fits.</summary>
internal sealed class SegmentRows
{
    private readonly SegmentFits _all;

    // What the basis of a segment starts from.
    private readonly Lazy<LevelAdjustment> _levelOfAll;
    private readonly Lazy<double[]> _multiplesOfAll;

    /// <param name="all">The fits of the whole book.</param>
    public SegmentRows(SegmentFits all)
    {
        _all = all;
        _levelOfAll = new(() =>
            new LevelAdjustment(all, new Experience(all).CompleteYears(), ofWholeBook: null)
        );
        _multiplesOfAll = new(() =>
            BasisOf(all, _levelOfAll.Value)?.Multiples(all.Book.Plan.Basis) ?? []
        );
    }

    /// <summary>They are made as they are read.</summary>
    public IEnumerable<IResultRow> Of(SegmentHistory history) =>
        Tables(history).SelectMany(rows => rows);

    private static IEnumerable<AssumptionRow> Assumptions(
        SegmentBasis basis,
        SegmentHistory history
    ) =>
        basis
            .Groups.SelectMany(group => basis.Set(group, basis.Settings))
            .Select(row =>
                row with
                {
                    PreviousRate = history.RateOfYearAgo(row.RiskGroup, row.PolicyYear),
                }
            );

    private static IEnumerable<IEnumerable<IResultRow>> NeedingDates(
        SegmentHistory history,
        SegmentBasis? basis
    )
    {
        var segment = history.Now;
        yield return CountRows.GroupedCounts(segment);
        yield return ModelRows.EntryMonthTests(segment);
        yield return LogitIndices.Of(segment);
        yield return new Persistency(segment).Rows();
        yield return ExperienceCells.Of(segment, basis);
        yield return history.Late.Rows;
        yield return new RateChanges(segment, history.Late).Rows();
        yield return history.BasisRecord;
        if (ReferenceRecord.Of(segment) is { } ofReference)
            yield return
            [
                ofReference.Completed(history.Late.Completion(newest: 0, ofReference.Months)),
            ];
        yield return new SeriesEffects(segment).Rows();
        if (segment.Chosen is not { } chosen || basis is null)
            yield break;

        yield return new Forecast(segment, chosen).Rows();
        yield return ScenarioForecasts.Of(segment, chosen);
        yield return CalendarRows.Of(segment, chosen);
        yield return new Projections(segment, basis).Rows();
    }

    private IEnumerable<IEnumerable<IResultRow>> Tables(SegmentHistory history)
    {
        var segment = history.Now;
        var experience = new Experience(segment);
        var level = new LevelAdjustment(
            segment,
            experience.CompleteYears(),
            segment == _all ? null : _levelOfAll
        );
        var basis = BasisOf(segment, level);

        if (segment.Segment.Label == Segment.All)
            yield return RiskGroupRows.Of(segment);
        yield return SegmentWarnings.Of(segment, history.Record, experience.OfEveryone, basis);
        yield return history.Record;

        yield return segment.Fits.Select(fit => ModelRows.Summary(segment, fit));
        foreach (var fit in segment.Fits.Where(fit => fit.IsFitted))
            yield return ModelRows.CoefficientsTestsAndCurves(segment, fit);
        yield return SnapshotRows.Of(segment);

        yield return CountRows.OfGroups(segment);
        yield return GraduationResults.Of(segment);
        yield return experience.Rows();
        if (basis is not null)
            yield return Assumptions(basis, history);

        foreach (var rows in segment.HasDates ? NeedingDates(history, basis) : [])
            yield return rows;
    }

    private SegmentBasis? BasisOf(SegmentFits segment, LevelAdjustment level) =>
        segment.Chosen is { } chosen
            ? new SegmentBasis(
                segment,
                new ModelRates(segment, chosen, level),
                segment == _all ? null : _multiplesOfAll
            )
            : null;
}
