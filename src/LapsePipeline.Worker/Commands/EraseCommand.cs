using System.CommandLine;
using LapsePipeline.Operations;
using LapsePipeline.Store;
using LapsePipeline.Worker.Terminal;

namespace LapsePipeline.Worker.Commands;

internal static class EraseCommand
{
    private const string Description =
        "Remove people from the store, its history and its rejects, for good";

    private static readonly Argument<string[]> IdsArgument = new("ID")
    {
        Description = "A policy id, exactly as the extract has it. All of its spells go with it",
        Arity = ArgumentArity.OneOrMore,
    };

    public static Command Create()
    {
        var command = new Command("erase", Description) { IdsArgument };
        return Invocation.Handle(command, Execute);
    }

    private static void Execute(Invocation call)
    {
        var ids = new PolicyIds(call.Get(IdsArgument));
        call.KeepWithinBackup();

        // Taking the lock would make a data directory where --data is mistyped.
        call.Pipeline.OpenPolicies(Erasure.Purpose).Dispose();
        using var held = call.Lock();
        var erasure = new Erasure(call.Pipeline, ids, call.Clock, call.Notify, call.Stopping);
        var report = erasure.Erase();

        call.Log.Information("{Erased} id(s) are erased", report.Erased.Count);
        Print(call.Output, report);
        call.Output.Result(() => report);
    }

    private static void Print(Output output, ErasureReport report)
    {
        output.Line(
            $"Erased {report.Erased.Count:N0} id(s): {report.Revisions:N0} stored revision(s) and "
                + $"{report.Rejects:N0} rejected row(s). "
                + $"The book has {report.Policies:N0} policies."
        );
        foreach (var id in report.NotFound)
        {
            output.Warning(
                $"{PolicyView.Quoted(id)} is not in the store. Unless it was erased before, "
                    + "check its case and its leading zeros."
            );
        }

        foreach (var file in report.StillIn)
            output.Warning($"{file} may still hold one of the ids. Look there yourself.");

        if (report.AffectedRuns.Count > 0)
        {
            output.Line(
                $"Run(s) {string.Join(", ", report.AffectedRuns)} still count erased policies, "
                    + "without their ids. The next 'lapse run' leaves them out."
            );
        }

        output.Heading("Not reached");
        foreach (var place in report.NotReached)
            output.Line($"  {place}");
    }
}
