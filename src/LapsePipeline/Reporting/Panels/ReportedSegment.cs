using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Reporting.Summaries;
using LapsePipeline.Results;

namespace LapsePipeline.Reporting.Panels;

/// <summary>One segment of one run: everything that a panel may draw on.</summary>
internal sealed class ReportedSegment(
    ResultStore store,
    long runId,
    StoredModels storedModels,
    SegmentSummary summary
)
{
    public ResultStore Store { get; } = store;

    public long RunId { get; } = runId;

    public StoredModels StoredModels { get; } = storedModels;

    public SegmentSummary Summary { get; } = summary;

    public string Label => Summary.Segment;

    public List<LifeRow> LifeTable => field ??= Rows<LifeRow>();

    public List<ExperienceRow> Experience => field ??= Rows<ExperienceRow>();

    /// <summary>Of everyone.</summary>
    public List<PersistencyRow> Persistency => field ??= RowsOfEveryone<PersistencyRow>();

    /// <summary>The model shown, if any was fitted.</summary>
    public StoredModel? Model =>
        field ??= Summary.Model is { } shown ? StoredModels.Restore(shown.Key) : null;

    /// <summary>To the end of the data that the model shown has seen.</summary>
    public DurationAxis Durations =>
        field ??= Model is { } shown
            ? new DurationAxis(shown.LastMonth)
            : DurationAxis.Of(LifeTable);

    public List<T> Rows<T>()
        where T : IResultRow => Store.Rows<T>(RunId, Label);

    public List<T> RowsOfEveryone<T>()
        where T : IResultRow => Store.Rows<T>(RunId, Label, riskGroup: GroupedBook.Baseline);

    /// <summary>Everyone's experience by count.</summary>
    public List<ExperienceRow> Years(ExposureConvention basis) =>
        Experience.FindAll(row =>
            row is { RiskGroup: GroupedBook.Baseline, Measure: Measure.Count } && row.Basis == basis
        );
}
