using LapsePipeline.Publishing;
using LapsePipeline.Running;
using LapsePipeline.Store.Loads;
using Serilog;

namespace LapsePipeline.Worker;

/// <summary>
/// What is logged of loads and runs: ids and counts, and never a value from a policy.
/// </summary>
internal static class Events
{
    public static void Loaded(this ILogger log, LoadReport load) =>
        log.Information(
            "Load {LoadId} of {File}: {Status}, {New} new, {Changed} changed, "
                + "{Unchanged} unchanged, {Rejected} rejected, {Removed} removed",
            load.LoadId,
            Figures.Printable(load.File),
            Json.Name(load.Status),
            load.New,
            load.Changed,
            load.Unchanged,
            load.Rejected,
            load.Removed
        );

    public static void Published(this ILogger log, PublishReport report) =>
        log.Information(
            "Published: {Added} run(s) added, {Updated} updated, {Removed} removed",
            report.Added.Length,
            report.Updated.Length,
            report.Removed.Length
        );

    public static void Ran(this ILogger log, RunResult result)
    {
        var run = result.Run;
        var template = result.IsNew
            ? "Run {RunId} succeeded at cut-off {CutOff}, after load {LoadId}"
            : "Nothing has changed since run {RunId} at cut-off {CutOff}, after load {LoadId}";
        log.Information(template, run.RunId, run.CutOff, run.LastLoadId);
        if (run.IsHeld)
            log.Information(
                "Run {RunId} stays off the dashboards until it is approved, for {HeldFor}",
                run.RunId,
                run.HeldFor
            );
    }
}
