using System.CommandLine;
using LapsePipeline.Querying;
using LapsePipeline.Worker.Terminal;

namespace LapsePipeline.Worker.Commands;

internal static class QueryCommand
{
    private const string Description =
        "Exposure, lapses, rates and A/E for any grouping of the book. It needs no run";

    private const int RowsShown = 200;

    private static readonly Option<string[]> ByOption = new("--by")
    {
        Description =
            "A column, bands such as age:0,30,50, or a time such as policy_year or "
            + "calendar_quarter; may be repeated",
        HelpName = "NAME",
    };

    private static readonly Option<string[]> WhereOption = new("--where")
    {
        Description =
            "Like region=north, region=north,south, region!=north, 'age<35' or age=18..34; "
            + "may be repeated",
        HelpName = "NAME=VALUE",
    };

    private static readonly Option<Measure> MeasureOption = new("--measure")
    {
        Description = "[default: count]",
        HelpName = "count|amount",
    };

    private static readonly Option<QueryKind> ShowOption = new("--show")
    {
        Description = "[default: rates]",
        HelpName = "rates|survival|persistency",
    };

    private static readonly Option<bool> PartYearsOption = new("--part-years")
    {
        Description = "Count every day observed, and not only complete policy years",
    };

    private static readonly Option<string> OutOption = Options.Out(
        "Write the answer to a .csv, .xlsx or .parquet file"
    );

    public static Command Create()
    {
        var command = new Command("query", Description)
        {
            ByOption,
            WhereOption,
            MeasureOption,
            ShowOption,
            PartYearsOption,
            Options.CutOff,
            OutOption,
        };
        return Invocation.Handle(command, Execute);
    }

    private static void Execute(Invocation call)
    {
        var query = new Query
        {
            By = call.Get(ByOption) ?? [],
            Where = call.Get(WhereOption) ?? [],
            Measure = call.Get(MeasureOption),
            Kind = call.Get(ShowOption),
            HasPartYears = call.Get(PartYearsOption),
            CutOff = call.Get(Options.CutOff),
        };
        var file = call.Get(OutOption) is { } path ? AnswerFile.At(path) : null;

        using var source = call.Pipeline.OpenForQueries(query.CutOff, call.Stopping);
        var answer = new Answer(query, source, call.Stopping);

        call.Output.Line(answer.Description);
        if (file is null)
            Print(call.Output, answer);
        else
            Write(call, answer, file);

        foreach (var warning in answer.Warnings)
            call.Output.Warning($"Warning [{warning.Code}]: {warning.Message}");
        call.Output.Result(answer.Document);
    }

    private static void Write(Invocation call, Answer answer, AnswerFile file)
    {
        file.Write(answer, call.Stopping);
        call.Output.Verbatim($"Wrote {answer.Rows.Count:N0} rows to {file.Path}");
    }

    private static void Print(Output output, Answer answer)
    {
        if (answer.Rows.Count == 0)
        {
            output.Line(answer.WhyEmpty);
            return;
        }

        var table = AnswerTable.Of(answer, RowsShown);
        output.Table([.. table.Headings], table.Rows, table.TextColumns);
        if (answer.Rows.Count > RowsShown)
            output.Line(
                $"  and {answer.Rows.Count - RowsShown:N0} more rows. --out FILE writes them all."
            );
    }
}
