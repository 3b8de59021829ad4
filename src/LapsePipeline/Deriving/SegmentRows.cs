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
        new LevelAdjustment(all, Experience.Of(all), ofWholeBook: null)
    );

    public List<IResultRow> Of(SegmentHistory history, CancellationToken cancellation)
    {
        var segment = history.Now;
        var rows = new List<IResultRow>();
        if (segment.Segment.Label == Segment.All)
            rows.AddRange(RiskGroupRows.Of(segment));

        var record = TrackRecord.Of(history);
        var experience = Experience.Of(segment);
        rows.AddRange(SegmentWarnings.Of(segment, record, experience));
        rows.AddRange(segment.Fits.Select(fit => ModelRows.Summary(segment, fit)));
        foreach (var fit in segment.Fits.Where(fit => fit.IsFitted))
        {
            cancellation.ThrowIfCancellationRequested();
            rows.AddRange(ModelRows.Details(segment, fit));
        }

        rows.AddRange(CountRows.LifeTables(segment));
        rows.AddRange(CountRows.MonthlyCounts(segment));
        rows.AddRange(CountRows.ObservedLifetimes(segment));
        rows.AddRange(CountRows.Incidences(segment));
        rows.AddRange(GraduationResults.Of(segment));
        rows.AddRange(experience);
        if (segment.Chosen is { } chosen)
        {
            var level = new LevelAdjustment(
                segment,
                experience,
                segment == all ? null : _levelOfAll
            );
            rows.AddRange(new Assumptions(segment, chosen, level).Rows());
        }

        if (segment.HasDates)
            rows.AddRange(NeedingDates(segment, record));
        return rows;
    }

    private static List<IResultRow> NeedingDates(SegmentFits segment, List<TrackRecordRow> record)
    {
        List<IResultRow> rows =
        [
            .. ModelRows.EntryMonthTests(segment),
            .. LogitIndices.Of(segment),
        ];
        if (segment.Chosen is { } chosen)
        {
            rows.AddRange(new Forecast(segment, chosen).Rows());
            rows.AddRange(CalendarRows.Of(segment, chosen));
        }

        rows.AddRange(record);
        rows.AddRange(new Persistency(segment).Rows());
        return rows;
    }
}
