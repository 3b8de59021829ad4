using System.CommandLine;
using LapsePipeline.Results;

namespace LapsePipeline.Worker.Commands;

internal static class ApproveCommand
{
    private const string Description = "Let a held run onto the dashboards";

    private static readonly Argument<long> RunIdArgument = new("RUN_ID")
    {
        Description = "A run that Worker.HoldOn has held; 'lapse status' shows it",
    };

    public static Command Create() =>
        Invocation.Handle(new Command("approve", Description) { RunIdArgument }, Execute);

    private static void Execute(Invocation call)
    {
        var runId = call.Get(RunIdArgument);

        // Taking the lock would make a data directory where --data is mistyped.
        ResultStore.Require(call.Pipeline.Data).Dispose();
        using var held = call.Lock();
        var wasHeld = call.Pipeline.Approve(runId, Environment.UserName, call.Stopping);

        using var results = ResultStore.Require(call.Pipeline.Data);
        var latest = results.Succeeded(runId: null);
        var outcome = wasHeld
            ? $"Run {runId} is approved."
            : $"Run {runId} is not held, so nothing changed.";
        call.Log.Information("{Outcome:l}", outcome);
        call.Output.Line($"{outcome} Dashboards show run {latest.RunId}, cut-off {latest.CutOff}.");
        call.Output.Result(() =>
            new
            {
                RunId = runId,
                WasHeld = wasHeld,
                LatestRunId = latest.RunId,
            }
        );
    }
}
