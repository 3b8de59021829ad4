using System.CommandLine;
using LapsePipeline.Operations;

namespace LapsePipeline.Worker.Commands;

internal static class CompactCommand
{
    private const string Description =
        "Shrink the databases, giving back the space that retention has freed";

    public static Command Create() =>
        Invocation.Handle(new Command("compact", Description), Execute);

    private static void Execute(Invocation call)
    {
        call.KeepWithinBackup();
        var data = call.Pipeline.Data;
        if (!File.Exists(data.Results) && !File.Exists(data.Policies))
            throw LapseException.Usage(
                $"There is nothing to compact in {data.Root}. Check --data and --config."
            );

        using var held = call.Lock();
        var files = new Compaction(call.Pipeline, call.Notify, call.Stopping).Run();
        foreach (var file in files)
            call.Output.Verbatim(
                $"{file.File} was {file.BytesBefore / 1e6:N1} MB, and is {file.BytesAfter / 1e6:N1} MB."
            );
        call.Output.Result(() => new { Files = files });
    }
}
