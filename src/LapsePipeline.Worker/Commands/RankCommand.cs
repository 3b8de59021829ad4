using System.CommandLine;
using LapsePipeline.Ranking;
using LapsePipeline.Reporting.Exports;
using LapsePipeline.Worker.Terminal;

namespace LapsePipeline.Worker.Commands;

internal static class RankCommand
{
    private const string Description =
        "List the policies in force by their chance of lapse, with the reasons for each";

    private const int MostMonths = 120;
    private const int PoliciesShown = 20;

    private static readonly Option<int> MonthsOption = new("--months")
    {
        Description = "How far ahead to look",
        HelpName = "N",
        DefaultValueFactory = _ => 12,
    };

    private static readonly Option<int?> TopOption = new("--top")
    {
        Description =
            $"Only the first so many [default: all in a file, and {PoliciesShown} on screen]",
        HelpName = "N",
    };

    private static readonly Option<RankOrder> ByOption = new("--by")
    {
        Description = "Sort by the chance of lapse, or by the amount at risk [default: chance]",
        HelpName = "chance|amount",
    };

    private static readonly Option<string> OutOption = Options.Out(
        "Write the list to a CSV file that only you can read"
    );

    public static Command Create()
    {
        var command = new Command("rank", Description)
        {
            MonthsOption,
            TopOption,
            ByOption,
            OutOption,
            Options.CutOff,
        };
        return Invocation.Handle(command, Execute);
    }

    private static void Execute(Invocation call)
    {
        var (months, top, path) = (
            call.Get(MonthsOption),
            call.Get(TopOption),
            call.Get(OutOption)
        );
        if (months is < 1 or > MostMonths || top < 1)
            throw LapseException.Usage(
                $"--months must lie between 1 and {MostMonths}, and --top be 1 or more."
            );
        if (path is not null && !path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase))
            throw LapseException.Usage($"The list is written as CSV, so {path} must end in .csv.");

        var list = call.Pipeline.Rank(
            new RankRequest(months, call.Get(ByOption), call.Get(Options.CutOff)),
            call.Stopping
        );
        var shown = path is null ? list.Policies().Take(top ?? PoliciesShown).ToList() : [];
        var written = path is null ? 0 : Math.Min(list.Count, top ?? list.Count);
        if (path is not null)
            WholeFile.WritePrivateText(path, writer =>
                Csv.Write(writer, list.Policies().Take(written))
            );

        RankView.Print(call.Output, list, months, shown);
        call.Output.Line(
            path is null
                ? "--out FILE writes the whole list."
                : $"Wrote {written:N0} policies to {path}."
        );
        call.Output.Result(() =>
            new
            {
                list.CutOff,
                Months = months,
                InForce = list.Count,
                list.ExpectedLapses,
                list.Columns,
                list.Leaks,
                list.Record,
                list.Warnings,
                File = path,
                Written = written,
                Policies = shown,
            }
        );
    }
}
