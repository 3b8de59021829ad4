using System.CommandLine;
using LapsePipeline.Intake;
using LapsePipeline.Reporting;
using LapsePipeline.Reporting.Summaries;
using LapsePipeline.Results;
using LapsePipeline.Running;
using LapsePipeline.Store.Loads;
using LapsePipeline.Worker.Terminal;

namespace LapsePipeline.Worker.Commands;

internal static class RunCommand
{
    private const string Description = "Load any files, then group, fit, store and summarise";

    private static readonly Argument<string[]> FilesArgument = new("FILE")
    {
        Description = "Extracts to load first",
        DefaultValueFactory = _ => [],
    };

    private static readonly Option<bool> ForceOption = new("--force")
    {
        Description = "Store a new run even if nothing has changed",
    };

    private static readonly Option<bool> WithdrawLaterOption = new("--withdraw-later")
    {
        Description = "Take runs with later cut-offs off the dashboards",
    };

    public static Command Create()
    {
        var command = new Command("run", Description)
        {
            FilesArgument,
            Options.CutOff,
            ForceOption,
            Options.Replace,
            Options.AsAt,
            Options.Omitted,
            Options.Accept,
            Options.IdPrefix,
            WithdrawLaterOption,
        };
        return Invocation.Handle(command, Execute);
    }

    /// <returns>The JSON result, for the caller to add to and print.</returns>
    public static Dictionary<string, object?> LoadAndRun(
        Invocation call,
        string[] files,
        RunRequest request,
        LoadOptions options,
        bool writesReport
    )
    {
        using var held = call.Lock();
        var loads = LoadCommand.LoadAll(call, files, options);
        var result = call.Pipeline.Run(request, call.Stopping);
        call.Log.Ran(result);

        using var results = ResultStore.Require(call.Pipeline.Data);
        var latest = results.Latest();
        var summary = new RunSummary(results, result.Run, new ModelChoice());
        if (loads.Count > 0)
            call.Output.Line();

        Print(call.Output, result, summary, latest, loads);
        if (writesReport)
            Report.WriteLatest(results, call.Pipeline.Data.Report, call.Stopping);

        return call.Output.IsJson ? Document(result, summary, loads) : [];
    }

    private static void Execute(Invocation call)
    {
        var files = call.Get(FilesArgument);
        var options = LoadCommand.OptionsOf(call);
        var request = new RunRequest(
            "run",
            CutOff: call.Get(Options.CutOff),
            Force: call.Get(ForceOption),
            WithdrawsLater: call.Get(WithdrawLaterOption)
        );

        // A report that lies beside the results must not fall behind them.
        var writesReport = File.Exists(call.Pipeline.Data.Report);

        var document = LoadAndRun(call, files, request, options, writesReport);
        call.Output.Result(() => document);
    }

    private static void Print(
        Output output,
        RunResult result,
        RunSummary summary,
        Run? latest,
        List<LoadReport> loads
    )
    {
        if (!result.IsNew)
        {
            output.Line(
                $"Run {result.Run.RunId} already has this data, these settings and this cut-off, "
                    + "so nothing was stored. --force runs it again.\n"
            );
        }

        var said = loads.SelectMany(load => load.Warnings).ToList();
        new SummaryView(output, summary) { AlreadySaid = said }.Print(result.Staleness);

        if (result.Run.HoldWarning() is { } hold)
        {
            output.Warning($"Warning [{hold.Code}]: {hold.Message}");
        }
        else if (latest is not null && latest.RunId != result.Run.RunId)
        {
            output.Line(
                $"The latest_ views still show run {latest.RunId}, "
                    + $"whose cut-off is later ({latest.CutOff}). "
                    + "If that run is wrong, repeat this with --withdraw-later."
            );
        }
    }

    private static Dictionary<string, object?> Document(
        RunResult result,
        RunSummary summary,
        List<LoadReport> loads
    )
    {
        var document = SummaryDocument.Of(summary);
        document["is_new"] = result.IsNew;
        document["loads"] = loads;
        document["seconds"] = result.Times;
        return document;
    }
}
