using System.CommandLine;
using LapsePipeline.Grouping;
using LapsePipeline.Reporting.Exports;
using LapsePipeline.Reporting.Policies;
using LapsePipeline.Results;

namespace LapsePipeline.Worker.Commands;

internal static class ExportCommand
{
    private const string Description =
        "Write a run's result tables, or its assumptions, as CSV, Excel or Parquet";

    private static readonly Option<string> OutOption = Options.Out(
        "A directory, or a .xlsx, .csv or .parquet file [default: export]"
    );

    private static readonly Option<ExportFormat?> FormatOption = new("--format")
    {
        Description = "[default: by the ending of --out, else csv]",
        HelpName = "csv|xlsx|parquet",
    };

    private static readonly Option<string[]> TableOption = new("--table")
    {
        Description = "A table to export; may be repeated [default: all]",
        HelpName = "NAME",
    };

    private static readonly Option<string> AssumptionsOption = new("--assumptions")
    {
        Description =
            "Write the yearly lapse rates alone, to a .xlsx or .csv file that can be next year's "
            + "Study.ReferenceTable",
        HelpName = "FILE",
    };

    private static readonly Option<string> ExposuresOption = new("--exposures")
    {
        Description =
            "Write a row for each policy and policy year, to a .csv, .parquet or .sqlite "
            + "file that only you can read",
        HelpName = "FILE",
    };

    public static Command Create()
    {
        var command = new Command("export", Description)
        {
            Options.Run,
            OutOption,
            FormatOption,
            TableOption,
            AssumptionsOption,
            ExposuresOption,
            Options.CutOff,
        };
        return Invocation.Handle(command, Execute);
    }

    private static void Execute(Invocation call)
    {
        if (call.Get(ExposuresOption) is { } exposures)
        {
            ExportExposures(call, exposures);
            return;
        }

        if (call.Get(Options.CutOff) is not null)
            throw LapseException.Usage(
                "--cut-off is for --exposures. A run has its own: choose one with --run."
            );

        using var results = ResultStore.Require(call.Pipeline.Data);
        var run = results.Succeeded(call.Get(Options.Run));

        if (call.Get(AssumptionsOption) is { } path)
            ExportAssumptions(call, new AssumptionsExport(results, run), path);
        else
            ExportTables(call, results, run);
    }

    private static void ExportExposures(Invocation call, string path)
    {
        object?[] ofRun =
        [
            call.Get(Options.Run),
            call.Get(OutOption),
            call.Get(FormatOption),
            call.Get(AssumptionsOption),
            call.Get(TableOption)?.FirstOrDefault(),
        ];
        if (ofRun.Any(option => option is not null))
            throw LapseException.Usage(
                "--exposures reads the policies and not a run, and names its own file. "
                    + "It takes only --cut-off."
            );

        var file = BookFile.At(path, call.Pipeline.Data);
        var study = call.Settings.Study;
        using var store = call.Pipeline.OpenPolicies("--exposures");
        using var snapshot = store.Connection.BeginTransaction(deferred: true);
        using var source = new LocalSource(call.Pipeline.Data);
        var book = store.Book();
        var cutOff = new CutOffRule(
            call.Get(Options.CutOff) ?? study.CutOff,
            study,
            call.Pipeline.Today
        )
            .Choose(source.LatestDate)
            .Date;

        var export = new BookExport(store, book, ids: null, call.Stopping)
        {
            Layout = new ExposureRecords(store, book, study, cutOff, source.SlotOf),
        };
        var rows = export.Write(file).Rows;
        call.Output.Verbatim(
            $"Wrote {rows:N0} rows of exposure, up to {cutOff.Iso()}, to {file.Path}"
        );
        call.Output.Result(() =>
            new
            {
                File = file.Path,
                file.Format,
                Rows = rows,
                CutOff = cutOff,
            }
        );
    }

    private static void ExportAssumptions(Invocation call, AssumptionsExport export, string path)
    {
        if (call.Get(OutOption) is not null || call.Get(TableOption) is { Length: > 0 })
            throw LapseException.Usage(
                "--assumptions names its own file and table, so leave out --out and --table."
            );

        var format = ChooseFormat(call.Get(FormatOption), path);
        if (FormatByEnding(path) is not (ExportFormat.Xlsx or ExportFormat.Csv))
            throw LapseException.Usage(
                $"--assumptions needs a file ending in .xlsx or .csv, and {path} does not."
            );

        var files = export.Write(path, format);
        var written = string.Join(", and their basis to ", files);
        call.Output.Verbatim($"Exported the assumptions of run {export.RunId} to {written}");
        call.Output.Verbatim(
            $"To measure later runs against them, set Study.ReferenceTable to {path}."
        );
        call.Output.Result(() => new { export.RunId, Files = files });
    }

    private static void ExportTables(Invocation call, ResultStore results, Run run)
    {
        var target = call.Get(OutOption) ?? "export";
        var format = ChooseFormat(call.Get(FormatOption), target);
        var tables = ChooseTables(call.Get(TableOption));
        var files = new Exporter(results, run.RunId, call.Stopping).Export(tables, format, target);

        var written = files.Count == 1 ? files[0] : $"{files.Count} files in {target}";
        call.Output.Verbatim($"Exported run {run.RunId} to {written}");
        call.Output.Result(() => new { run.RunId, Files = files });
    }

    private static ExportFormat ChooseFormat(ExportFormat? stated, string target)
    {
        var byEnding = FormatByEnding(target);
        if (stated is not { } format)
            return byEnding ?? ExportFormat.Csv;

        if (byEnding is not null && byEnding != format)
        {
            throw LapseException.Usage(
                $"--format {Json.Name(format)} does not match the ending of {target}."
            );
        }

        return format;
    }

    private static ExportFormat? FormatByEnding(string target)
    {
        foreach (var format in Enum.GetValues<ExportFormat>())
        {
            if (target.EndsWith($".{format}", StringComparison.OrdinalIgnoreCase))
                return format;
        }

        return null;
    }

    private static string[] ChooseTables(string[]? named)
    {
        if (named is null or [])
            return Exporter.TableNames;

        // People know a table by its view, so latest_models is taken for models.
        var tables = named.Select(name => name.Replace("latest_", "", StringComparison.Ordinal));
        return [.. tables.Distinct()];
    }
}
