using System.CommandLine;
using LapsePipeline.Store.Loads;

namespace LapsePipeline.Worker.Commands;

internal static class RevertCommand
{
    private const string Description = "Undo the latest load";

    private static readonly Argument<long> LoadIdArgument = new("LOAD_ID")
    {
        Description = "The latest load that still stands; 'lapse status' shows it",
    };

    public static Command Create()
    {
        var command = new Command("revert", Description) { LoadIdArgument };
        return Invocation.Handle(command, Execute);
    }

    private static void Execute(Invocation call)
    {
        using var held = call.Lock();
        var report = call.Pipeline.Revert(call.Get(LoadIdArgument), call.Stopping);

        call.Log.Information("Load {LoadId} is reverted", report.LoadId);
        call.Output.Line(Describe(report));
        call.Output.Result(() => report);
    }

    private static string Describe(RevertReport report)
    {
        if (report.WasAlreadyReverted)
            return $"Load {report.LoadId} was already reverted. Nothing changed.";

        return $"Reverted load {report.LoadId}: "
            + $"{report.Restored:N0} restored, {report.Removed:N0} removed. "
            + $"The book has {report.Policies:N0} policies.\n"
            + "Results stay as they are until the next 'lapse run'.";
    }
}
