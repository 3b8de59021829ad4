using System.CommandLine;
using LapsePipeline.Reporting;

namespace LapsePipeline.Worker.Commands;

internal static class ReportCommand
{
    public static Command Create()
    {
        var output = Options.Out("The HTML file [default: report.html beside results.db, or report-ID.html with --run]");
        return Invocation.Handle(new Command("report", "Write a run's report as one HTML file") { Options.Run, output }, call => call.WithRun((results, run) =>
        {
            var data = call.Pipeline.Data;
            var path = call.Get(output) ?? (call.Get(Options.Run) is null ? data.Report : Path.Combine(data.ResultsRoot, $"report-{run.RunId}.html"));
            new Report(results, run).Write(path, call.Stopping);
            call.Output.Verbatim($"Wrote the report of run {run.RunId} to {path}");
            call.Output.Result(() => new { run.RunId, Report = path });
        }));
    }
}
