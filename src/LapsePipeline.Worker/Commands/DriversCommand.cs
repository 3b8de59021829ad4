using System.CommandLine;
using LapsePipeline.Drivers;
using LapsePipeline.Worker.Terminal;

namespace LapsePipeline.Worker.Commands;

internal static class DriversCommand
{
    private const string Description =
        "Rank the columns by how well they predict lapses, and propose factors";

    private static readonly Argument<string?> FileArgument = new("FILE")
    {
        Description = "An extract to examine whole, and not store [default: the stored columns]",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public static Command Create()
    {
        var command = new Command("drivers", Description)
        {
            FileArgument,
            Options.CutOff,
            Options.AsAt,
            Options.Accept,
        };
        return Invocation.Handle(command, Execute);
    }

    private static void Execute(Invocation call)
    {
        var path = call.GetOptional(FileArgument);
        var options = LoadCommand.OptionsOf(call);
        if (path is null && (options.AsAt is not null || options.Accept.Length > 0))
            throw LapseException.Usage("--as-at and --accept are about a file, so give one.");

        var cutOff = call.Get(Options.CutOff);
        var report = call.Pipeline.FindDrivers(path, options, cutOff, call.Stopping);

        new DriversView(call.Output, report, call.Settings.Study).Print(isStored: path is null);
        call.Output.Result(() => Document(report));
    }

    private static object Document(DriverReport report) =>
        new
        {
            report.CutOff,
            report.PoliciesInBook,
            report.IsSample,
            report.Policies,
            report.Lapses,
            report.Ranking,
            report.Leaks,
            report.Skipped,
            report.Warnings,
            Settings = report.Factors.Count > 0 ? FactorProposal.Of(report) : null,
        };
}
