using System.CommandLine;
using LapsePipeline.Operations;
using LapsePipeline.Worker.Terminal;

namespace LapsePipeline.Worker.Commands;

internal static class StatusCommand
{
    public static Command Create()
    {
        var check = new Option<bool>("--check") { Description = "Exit with 1 if the last run failed or one is overdue" };
        return Invocation.Handle(new Command("status", "The last load, the last run, the next run and any warnings") { check }, call =>
        {
            var status = StatusReport.Read(call.Pipeline.Settings, call.Clock);
            var (load, run) = (status.LastLoad, status.LastRun);
            call.Output.Verbatim($"""
                Policies    {(status.Policies is { } policies ? $"{policies:N0}" : "none")} in {call.Pipeline.Data.Root}
                Last load   {(load is null ? "none" : $"{load.LoadId}, {Json.Name(load.Status)}, {load.File} at {load.LoadedAt}: {LoadCommand.Counts(load)}")}
                Last run    {(run is null ? "none" : $"{run.RunId}, {Json.Name(run.Status)}, cut-off {run.CutOff}, started by '{run.StartedBy}' at {run.StartedAt}")}
                Dashboards  {(status.LatestRun is { } latest ? $"run {latest.RunId}, cut-off {latest.CutOff}" : "nothing to show yet")}
                Next run    {status.NextRun}{(status.IsWorkerRunning ? "" : ", if 'lapse serve' is started")}
                """);
            if (status.Writer is { } writer) call.Output.Verbatim($"Writing now {writer}");
            SummaryView.Warnings(call.Output, status.Warnings);
            foreach (var problem in status.Problems) call.Output.Warning($"Problem: {problem}");
            call.Output.Result(() => status);
            return call.Get(check) && !status.IsHealthy ? ExitCode.Failed : ExitCode.Done;
        });
    }
}
