using System.CommandLine;

namespace LapsePipeline.Worker.Commands;

internal static class RevertCommand
{
    public static Command Create()
    {
        var loadId = new Argument<long>("LOAD_ID") { Description = "The latest load that still stands; 'lapse status' shows it" };
        return Invocation.Handle(new Command("revert", "Undo the latest load") { loadId }, call =>
        {
            using var held = call.Lock();
            var report = call.Pipeline.Revert(call.Get(loadId), call.Stopping);
            call.Log.Information("Load {LoadId} is reverted", report.LoadId);
            call.Output.Line(report.WasAlreadyReverted
                ? $"Load {report.LoadId} was already reverted. Nothing changed."
                : $"Reverted load {report.LoadId}: {report.Restored:N0} restored, {report.Removed:N0} removed. The book has {report.Policies:N0} policies.\nResults stay as they are until the next 'lapse run'.");
            call.Output.Result(() => report);
        });
    }
}
