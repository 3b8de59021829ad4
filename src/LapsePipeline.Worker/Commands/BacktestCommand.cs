using System.CommandLine;
using LapsePipeline.Deriving;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Reporting.Exports;
using LapsePipeline.Results;
using LapsePipeline.Settings;
using LapsePipeline.Worker.Terminal;

namespace LapsePipeline.Worker.Commands;

internal static class BacktestCommand
{
    private const string Description =
        "Fit as at an earlier date, and compare the forecasts with what followed";

    private static readonly Option<DateOnly?> CutOffOption = Options.Date(
        "--cut-off",
        "The earlier date to fit as at",
        isRequired: true
    );

    private static readonly Option<long?> RunOption = new("--run")
    {
        Description = "Use this run's policies and settings [default: today's]",
        HelpName = "ID",
    };

    private static readonly Option<string> OutOption = Options.Out(
        "Write every model's groups as CSV"
    );

    public static Command Create()
    {
        var command = new Command("backtest", Description) { CutOffOption, RunOption, OutOption };
        return Invocation.Handle(command, Execute);
    }

    private static void Execute(Invocation call)
    {
        var cutOff = call.Get(CutOffOption).GetValueOrDefault();
        var rows = call.Get(RunOption) is { } runId
            ? OnStoredRun(call, runId, cutOff)
            : OnTodaysBook(call, cutOff);

        new BacktestView(call.Output, cutOff).Print(rows);
        if (call.Get(OutOption) is { } path)
            WholeFile.WriteText(path, writer => Csv.Write(writer, rows));

        call.Output.Result(() => new { CutOff = cutOff, Rows = Output.Objects(rows) });
    }

    private static List<BacktestRow> OnTodaysBook(Invocation call, DateOnly cutOff)
    {
        var settings = call.Pipeline.RunSettings();
        using var source = call.Pipeline.OpenSource();
        return Compare(call, source, settings, cutOff, statedEnd: call.Settings.Study.CutOff);
    }

    private static List<BacktestRow> OnStoredRun(Invocation call, long runId, DateOnly cutOff)
    {
        using var results = ResultStore.Require(call.Pipeline.Data);
        var run = results.Succeeded(runId);
        var settings = run.Settings();
        if (run.LastLoadId is null)
        {
            throw LapseException.Usage(
                $"Run {runId} was counted in a warehouse, whose past is not kept here. "
                    + "Leave out --run."
            );
        }

        using var source = new LocalSource(call.Pipeline.Data, run.LastLoadId);
        return Compare(call, source, settings, cutOff, statedEnd: run.CutOffDate());
    }

    /// <param name="statedEnd">The last day observed; null to choose it as a run would.</param>
    private static List<BacktestRow> Compare(
        Invocation call,
        IPolicySource source,
        RunSettings settings,
        DateOnly cutOff,
        DateOnly? statedEnd
    )
    {
        source.Connect(call.Stopping);
        var endRule = new CutOffRule(statedEnd, settings.Study, call.Pipeline.Today);
        var (end, rows) = endRule.Settle(source, date =>
            ModelBacktest.Run(source, settings, cutOff, date, call.Stopping)
        );

        // A backtest is about the past, so the age of the data does not matter.
        foreach (var warning in end.Warnings.Where(warning => warning.Code != CutOffRule.StaleData))
            call.Notify(warning.Message);

        return rows;
    }
}
