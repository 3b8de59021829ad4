using System.CommandLine;
using LapsePipeline.Operations;

namespace LapsePipeline.Worker.Commands;

internal static class BackupCommand
{
    public static Command Create()
    {
        var directory = new Argument<string>("DIR") { Description = "A directory without databases in it" };
        return Invocation.Handle(new Command("backup", "Take a consistent, checked copy of both databases") { directory }, call =>
        {
            using var held = call.Lock();
            var files = Backup.Take(call.Pipeline.Data, call.Get(directory), call.Stopping);
            call.Output.Line($"Copied and checked {string.Join(" and ", files.Select(Path.GetFileName))} in {call.Get(directory)}.");
            call.Output.Result(() => new { Files = files });
        });
    }
}
