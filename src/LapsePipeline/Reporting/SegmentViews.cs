using LapsePipeline.Deriving.Rows;
using LapsePipeline.Reporting.FirstScreen;
using LapsePipeline.Reporting.Panels;
using LapsePipeline.Reporting.Summaries;
using LapsePipeline.Reporting.Views;
using LapsePipeline.Results;

namespace LapsePipeline.Reporting;

/// <summary>What the report and the explorer show of each segment of one run.</summary>
internal sealed class SegmentViews(ResultStore store, Run run)
{
    public RunSummary Summary { get; } = new(store, run, new ModelChoice());

    public StoredModels Models { get; } = new(store, run);

    public ReportedSegment Results(SegmentSummary segment) =>
        new(store, run.RunId, Models, segment);

    /// <summary>Its tiles, findings and warnings, without panels.</summary>
    public SegmentDetails FirstScreen(ReportedSegment results, int number)
    {
        var segment = results.Summary;
        var stored = Summary.Warnings.Where(warning => warning.Segment == segment.Segment);
        var warnings = ShownWarnings.Gathered(stored).Select(warning => warning.Message).ToList();
        var plainWarnings = warnings.ConvertAll(ShownWarnings.InPlainWords);
        return new SegmentDetails
        {
            Number = number,
            Label = segment.Segment,
            Policies = $"{segment.Policies:N0}",
            Tiles = Tiles.Of(segment),
            Actions = Actions.Of(results),
            Findings = [.. Findings.Of(segment, results.Rows<DriftRow>())],
            Warnings = [.. plainWarnings.Where(warning => warning.Length > 0)],
            TechnicalWarnings = [.. warnings.Except(plainWarnings)],
            LeadingPanels = [],
            Panels = [],
        };
    }
}
