using LapsePipeline.Deriving.Actuarial;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;

namespace LapsePipeline.Deriving;

/// <summary>Everything that is derived from one segment's fits.</summary>
/// <param name="all">The fits of the whole book.</param>
internal sealed class SegmentRows(SegmentFits all)
{
    private readonly Lazy<LevelAdjustment> _levelOfAll = new(() =>
        new LevelAdjustment(all, new Experience(all).OfEveryone, ofWholeBook: null)
    );

    /// <summary>They are made as they are read.</summary>
    public IEnumerable<IResultRow> Of(SegmentHistory history) =>
        Tables(history).SelectMany(rows => rows);

    private static IEnumerable<IEnumerable<IResultRow>> NeedingDates(SegmentFits segment)
    {
        yield return CountRows.GroupedCounts(segment);
        yield return ModelRows.EntryMonthTests(segment);
        yield return LogitIndices.Of(segment);
        yield return new Persistency(segment).Rows();
        if (segment.Chosen is not { } chosen)
            yield break;

        yield return new Forecast(segment, chosen).Rows();
        yield return CalendarRows.Of(segment, chosen);
    }

    private IEnumerable<IEnumerable<IResultRow>> Tables(SegmentHistory history)
    {
        var segment = history.Now;

        var experience = new Experience(segment);
        if (segment.Segment.Label == Segment.All)
            yield return RiskGroupRows.Of(segment);

        yield return SegmentWarnings.Of(segment, history.Record, experience.OfEveryone);
        yield return history.Record;
        yield return segment.Fits.Select(fit => ModelRows.Summary(segment, fit));
        foreach (var fit in segment.Fits.Where(fit => fit.IsFitted))
            yield return ModelRows.Details(segment, fit);

        yield return SnapshotRows.Of(segment);
        yield return CountRows.OfGroups(segment);
        yield return GraduationResults.Of(segment);
        yield return experience.Rows();
        if (segment.Chosen is { } chosen)
        {
            var level = new LevelAdjustment(
                segment,
                experience.OfEveryone,
                segment == all ? null : _levelOfAll
            );
            yield return new Assumptions(segment, chosen, level).Rows();
        }

        foreach (var rows in segment.HasDates ? NeedingDates(segment) : [])
            yield return rows;
    }
}
