using System.CommandLine;
using LapsePipeline.Publishing;
using LapsePipeline.Results;

namespace LapsePipeline.Worker.Commands;

internal static class PublishCommand
{
    private const string Description = "Bring the mirror in PostgreSQL up to date with the results";

    private static readonly Option<bool> ReplaceOption = new("--replace")
    {
        Description = "Copy every run afresh, even over the results of another data directory",
    };

    public static Command Create() =>
        Invocation.Handle(new Command("publish", Description) { ReplaceOption }, Execute);

    private static void Execute(Invocation call)
    {
        var mirror = Mirror.Of(call.Settings)
            ?? throw LapseException.Usage(
                "The settings name no mirror. Add a Publish section with its Host; "
                    + "docs/platform.md has an example."
            );

        // Taking the lock would make a data directory where --data is mistyped.
        ResultStore.Require(call.Pipeline.Data).Dispose();
        using var held = call.Pipeline.Lock("lapse publish", call.Stopping);
        var report = mirror.Publish(call.Get(ReplaceOption), call.Stopping);
        call.Log.Published(report);
        call.Output.Line(
            report is { Added: [], Updated: [], Removed: [] }
                ? "The mirror was up to date, so nothing changed."
                : $"The mirror is up to date: {report.Added.Length:N0} run(s) added, "
                    + $"{report.Updated.Length:N0} updated, {report.Removed.Length:N0} removed."
        );
        call.Output.Result(() => report);
    }
}
