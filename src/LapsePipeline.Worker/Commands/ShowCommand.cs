using System.CommandLine;
using LapsePipeline.Reporting;
using LapsePipeline.Worker.Terminal;

namespace LapsePipeline.Worker.Commands;

internal static class ShowCommand
{
    public static Command Create() => Invocation.Handle(
        new Command("show", "Print a run's summary") { Options.Run, Options.Segment, Options.Model, Options.Distribution },
        call => call.WithRun((results, run) =>
        {
            var view = new SummaryView(call.Output, new RunSummary(results, run, Options.Choice(call.Parsed)));
            view.Print([]);
            call.Output.Result(view.Document);
        }));
}
