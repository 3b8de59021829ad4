using System.CommandLine;
using LapsePipeline.Reporting;

namespace LapsePipeline.Worker.Commands;

internal static class RejectsCommand
{
    public static Command Create()
    {
        var loadId = new Argument<long?>("LOAD_ID") { Description = "The load [default: the last one]", Arity = ArgumentArity.ZeroOrOne };
        var output = Options.Out("Write the list as CSV");
        return Invocation.Handle(new Command("rejects", "List the rows that a load set aside") { loadId, output }, call =>
        {
            using var store = call.Pipeline.OpenPolicies("Listing rejects");
            var wanted = call.Parsed.GetValue(loadId);
            var entry = store.Loads.Find(wanted) ?? throw LapseException.Usage($"There is no load{(wanted is null ? " yet" : $" {wanted}")}. 'lapse status' shows the last one.");
            var (load, rejects) = (entry.Report(), store.Loads.Rejects(entry.LoadId));
            call.Output.Line($"Load {load.LoadId}, {load.File} ({Json.Name(load.Status)}): {load.Rejected:N0} of {load.Rows:N0} rows were set aside.");
            if (call.Get(output) is { } path)
            {
                WholeFile.WriteText(path, writer => Csv.Write(writer, rejects));
                call.Output.Line($"Wrote {path}.");
            }
            else if (rejects.Count > 0)
            {
                call.Output.Table(["Line", "Policy id", "Reason", "Problem"], rejects.Select(row => new[] { $"{row.Line}", row.PolicyId ?? "", row.Reason, row.Message }), textColumns: 4);
            }

            call.Output.Result(() => new { load.LoadId, load.File, load.Status, load.Rejected, Rejects = rejects });
        });
    }
}
