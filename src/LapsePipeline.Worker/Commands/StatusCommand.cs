using System.CommandLine;
using LapsePipeline.Operations;
using LapsePipeline.Store;
using LapsePipeline.Store.Loads;
using LapsePipeline.Worker.Terminal;

namespace LapsePipeline.Worker.Commands;

internal static class StatusCommand
{
    private const string Description = "The last load, the last run, the next run and any warnings";
    private const string Unknown = "unknown";

    private static readonly Option<bool> CheckOption = new("--check")
    {
        Description = "Read the databases through, and exit with 1 if the worker cannot do its job",
    };

    private static readonly Option<string[]> FailOnOption = new("--fail-on")
    {
        Description =
            "Fail the check on this warning too, such as stale_data or load_refused. "
            + "It implies --check",
        HelpName = "CODE",
        AllowMultipleArgumentsPerToken = true,
    };

    public static Command Create()
    {
        var command = new Command("status", Description) { CheckOption, FailOnOption };
        return Invocation.Handle(command, Execute);
    }

    private static ExitCode Execute(Invocation call)
    {
        string[] failOn = [.. (call.Get(FailOnOption) ?? []).SelectMany(codes => codes.Split(','))];
        if (WarningCodes.Problem(failOn, WarningCodes.OfStatus, "--fail-on") is { } problem)
            throw LapseException.Usage(problem);

        var check =
            call.Get(CheckOption) || failOn.Length > 0 ? new HealthCheck(call.Stopping) : null;
        var status = StatusReport.Read(call.Pipeline.Settings, call.Clock, check).FailingOn(failOn);
        Print(call.Output, status, call.Pipeline.Data);
        call.Output.Result(() => status);

        var failsCheck = check is not null && !status.IsHealthy;
        return failsCheck ? ExitCode.Failed : ExitCode.Done;
    }

    private static void Print(Output output, StatusReport status, DataDirectory data)
    {
        var noPolicies = status.ArePoliciesUnknown ? Unknown : "none";
        var policies = status.Policies is null ? noPolicies : $"{status.Policies:N0}";
        var lastLoad = status.ArePoliciesUnknown ? Unknown : DescribeLoad(status.LastLoad);
        var lastRun = status.AreResultsUnknown ? Unknown : DescribeRun(status.LastRun);
        var shown = status.AreResultsUnknown ? Unknown : DescribeDashboards(status.LatestRun);
        var proviso = status.IsWorkerRunning ? "" : ", if 'lapse serve' is started";
        output.Verbatim(
            $"""
            Policies    {policies} in {data.Root}
            Last load   {lastLoad}
            Last run    {lastRun}
            Dashboards  {shown}
            Next run    {status.NextRun}{proviso}
            """
        );
        if (status.Writer is { } writer)
            output.Verbatim($"Writing now {writer}");

        WarningView.Print(output, status.Warnings);
        foreach (var problem in status.Problems)
            output.Warning($"Problem: {problem}");
    }

    private static string DescribeLoad(LoadReport? load)
    {
        if (load is null)
            return "none";

        return $"{load.LoadId}, {Json.Name(load.Status)}, {load.File} at {load.LoadedAt}: "
            + LoadView.Counts(load);
    }

    private static string DescribeRun(RunState? run)
    {
        if (run is null)
            return "none";

        return $"{run.RunId}, {Json.Name(run.Status)}{(run.IsHeld ? " and held" : "")}, cut-off "
            + $"{run.CutOff}, "
            + $"started by '{run.StartedBy}' at {run.StartedAt}";
    }

    private static string DescribeDashboards(RunState? latest) =>
        latest is null ? "nothing to show yet" : $"run {latest.RunId}, cut-off {latest.CutOff}";
}
