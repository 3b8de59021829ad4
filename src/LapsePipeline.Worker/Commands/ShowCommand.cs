using System.CommandLine;
using LapsePipeline.Reporting.Summaries;
using LapsePipeline.Results;
using LapsePipeline.Worker.Terminal;

namespace LapsePipeline.Worker.Commands;

internal static class ShowCommand
{
    private const string Description = "Print a run's summary";

    public static Command Create()
    {
        var command = new Command("show", Description)
        {
            Options.Run,
            Options.Segment,
            Options.Model,
            Options.Distribution,
        };
        return Invocation.Handle(command, Execute);
    }

    private static void Execute(Invocation call)
    {
        using var results = ResultStore.Require(call.Pipeline.Data);
        var run = results.Succeeded(call.Get(Options.Run));
        var summary = new RunSummary(results, run, Options.Choice(call));

        new SummaryView(call.Output, summary).Print(furtherWarnings: []);
        call.Output.Result(() => SummaryDocument.Of(summary));
    }
}
