using System.CommandLine;
using LapsePipeline.Reporting.Exports;
using LapsePipeline.Store;
using LapsePipeline.Store.Loads;
using LapsePipeline.Worker.Terminal;

namespace LapsePipeline.Worker.Commands;

internal static class RejectsCommand
{
    private const string Description = "List the rows that a load set aside";

    private static readonly Argument<long?> LoadIdArgument = new("LOAD_ID")
    {
        Description = "The load [default: the last one]",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<string> OutOption = Options.Out("Write the list as CSV");

    public static Command Create()
    {
        var command = new Command("rejects", Description) { LoadIdArgument, OutOption };
        return Invocation.Handle(command, Execute);
    }

    private static void Execute(Invocation call)
    {
        using var store = call.Pipeline.OpenPolicies("Listing rejects");
        var entry = FindLoad(store, call.GetOptional(LoadIdArgument));
        var load = entry.Report();
        var rejects = store.Loads.Rejects(entry.LoadId);

        call.Output.Line(
            $"Load {load.LoadId}, {load.File} ({Json.Name(load.Status)}): "
                + $"{load.Rejected:N0} of {load.Rows:N0} rows were set aside."
        );
        if (call.Get(OutOption) is { } path)
            Write(call.Output, rejects, path);
        else
            Print(call.Output, rejects);

        call.Output.Result(() =>
            new
            {
                load.LoadId,
                load.File,
                load.Status,
                load.Rejected,
                Rejects = rejects,
            }
        );
    }

    private static LoadEntry FindLoad(PolicyStore store, long? loadId)
    {
        if (store.Loads.Find(loadId) is { } entry)
            return entry;

        var problem = loadId is null ? "There is no load yet." : $"There is no load {loadId}.";
        throw LapseException.Usage($"{problem} 'lapse status' shows the last one.");
    }

    private static void Write(Output output, List<Reject> rejects, string path)
    {
        WholeFile.WritePrivateText(path, writer => Csv.Write(writer, rejects));
        output.Line($"Wrote {path}.");
    }

    private static void Print(Output output, List<Reject> rejects)
    {
        if (rejects.Count == 0)
            return;

        string[] headings = ["Line", "Policy id", "Reason", "Problem"];
        output.Table(headings, rejects.Select(Cells), textColumns: headings.Length);
    }

    private static string[] Cells(Reject reject) =>
        [$"{reject.Line}", reject.PolicyId ?? "", reject.Reason, reject.Message];
}
