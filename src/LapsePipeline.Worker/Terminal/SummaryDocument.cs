using LapsePipeline.Reporting.Summaries;
using LapsePipeline.Results;

namespace LapsePipeline.Worker.Terminal;

/// <summary>A run's summary as JSON. It is a dictionary so that a command can add to it.</summary>
internal static class SummaryDocument
{
    public static Dictionary<string, object?> Of(RunSummary summary)
    {
        var segments = summary.SegmentLabels().Select(summary.Segment);
        return new Dictionary<string, object?>
        {
            ["run_id"] = summary.Run.RunId,
            ["cut_off"] = summary.Run.CutOff,
            ["status"] = summary.Run.Status,
            ["is_withdrawn"] = summary.Run.IsWithdrawn,
            ["is_held"] = summary.Run.IsHeld,
            ["last_load_id"] = summary.Run.LastLoadId,
            ["policies"] = summary.Policies.ToDictionary(row => row.Outcome, row => row.Policies),
            ["segments"] = segments.Select(OfSegment).ToList(),
            ["warnings"] = summary.Warnings,
        };
    }

    private static object OfSegment(SegmentSummary segment) =>
        new
        {
            segment.Segment,
            segment.Model?.Key.Model,
            segment.Model?.Key.Distribution,
            segment.IndexMonth,
            Groups = Output.Objects(segment.Groups),
            Forecast = segment.Forecast is null ? null : RowMap.AsDictionary(segment.Forecast),
            Models = Output.Objects(segment.Models),
            Observed = RowMap.AsDictionary(segment.Lifetime),
            TrackRecord = Output.Objects(segment.TrackRecord),
            RateChanges = Output.Objects(segment.RateChanges),
            BasisRecord = Output.Objects(segment.BasisRecord),
            LateLapses = Output.Objects(segment.LateLapses),
            SeriesEffects = Output.Objects(segment.SeriesEffects),
        };
}
