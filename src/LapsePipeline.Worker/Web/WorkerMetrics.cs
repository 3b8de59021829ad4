using System.Globalization;
using System.Text;
using LapsePipeline.Operations;
using LapsePipeline.Results;
using LapsePipeline.Store.Loads;
using Prometheus;

namespace LapsePipeline.Worker.Web;

/// <summary>
/// The status as Prometheus gauges. They are read from the data directory at each scrape, so they
/// cover operators' commands and outlast a restart.
/// </summary>
internal static class WorkerMetrics
{
    public const string ContentType = "text/plain; version=0.0.4; charset=utf-8";

    public static string Of(StatusReport status, CancellationToken cancellation)
    {
        var registry = Metrics.NewCustomRegistry();
        var metrics = Metrics.WithCustomRegistry(registry);

        void Gauge(string name, string help, double? value)
        {
            if (value is { } known)
                metrics.CreateGauge($"lapse_{name}", help).Set(known);
        }

        Gauge("healthy", "1 if the status has no problem.", Flag(status.IsHealthy));
        Gauge("policies", "Policies in the store.", status.Policies);
        Gauge(
            "last_load_timestamp_seconds",
            "When the last load was tried.",
            Seconds(status.LastLoad?.LoadedAt)
        );
        Gauge(
            "last_load_refused",
            "1 if it was refused.",
            Flag(status.LastLoad?.Status == LoadStatus.Refused)
        );
        Gauge("last_load_rejected_rows", "Rows that it set aside.", status.LastLoad?.Rejected);
        Gauge("last_run_id", "The run started last.", status.LastRun?.RunId);
        Gauge(
            "last_run_failed",
            "1 if it failed.",
            Flag(status.LastRun?.Status == RunStatus.Failed)
        );
        Gauge("last_run_held", "1 if it waits for approval.", Flag(status.LastRun?.IsHeld == true));
        Gauge(
            "last_run_duration_seconds",
            "How long it took.",
            Seconds(status.LastRun?.FinishedAt) - Seconds(status.LastRun?.StartedAt)
        );
        Gauge("shown_run_id", "The run that dashboards show.", status.LatestRun?.RunId);
        Gauge(
            "shown_run_timestamp_seconds",
            "When it finished.",
            Seconds(status.LatestRun?.FinishedAt)
        );
        Gauge("shown_cut_off_timestamp_seconds", "Its cut-off.", Seconds(status.LatestRun?.CutOff));
        Gauge(
            "next_run_timestamp_seconds",
            "When the schedule next calls for a run.",
            Seconds(status.NextRun)
        );

        var warnings = metrics.CreateGauge(
            "lapse_warnings",
            "Warnings in the status, by code.",
            "code"
        );
        foreach (var (code, count) in status.Warnings.CountBy(warning => warning.Code))
            warnings.WithLabels(code).Set(count);

        using var text = new MemoryStream();
        registry.CollectAndExportAsTextAsync(text, cancellation).GetAwaiter().GetResult();
        return Encoding.UTF8.GetString(text.ToArray());
    }

    private static double Flag(bool isSo) => isSo ? 1 : 0;

    private static double? Seconds(string? time) =>
        time is null
            ? null
            : DateTimeOffset
                .Parse(time, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal)
                .ToUnixTimeSeconds();
}
