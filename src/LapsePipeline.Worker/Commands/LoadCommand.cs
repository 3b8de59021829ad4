using System.CommandLine;
using LapsePipeline.Intake;
using LapsePipeline.Intake.Formats;
using LapsePipeline.Publishing;
using LapsePipeline.Settings;
using LapsePipeline.Store.Loads;
using LapsePipeline.Worker.Terminal;

namespace LapsePipeline.Worker.Commands;

internal static class LoadCommand
{
    private const string Description = "Load extracts, updating policies by id";

    /// <summary>A file larger than this, 10 MiB, gets a progress bar.</summary>
    private const long LongLoadBytes = 10 << 20;

    private static readonly Argument<string[]> FilesArgument = new("FILE")
    {
        Description = "Extracts: CSV, TSV, .gz, .xlsx, .xls or Parquet",
        Arity = ArgumentArity.OneOrMore,
    };

    private static readonly Option<bool> DryRunOption = new("--dry-run")
    {
        Description = "Check and count, and change nothing",
    };

    public static Command Create()
    {
        var command = new Command("load", Description)
        {
            FilesArgument,
            Options.Replace,
            Options.AsAt,
            Options.Omitted,
            Options.Accept,
            Options.IdPrefix,
            DryRunOption,
        };
        return Invocation.Handle(command, Execute);
    }

    /// <summary>
    /// Each file is a load of its own. With --replace the first starts the book afresh and the
    /// others add to it.
    /// </summary>
    public static List<LoadReport> LoadAll(Invocation call, string[] files, LoadOptions options)
    {
        CheckBeforeLoading(call, files, options);

        var loads = new List<LoadReport>();
        foreach (var file in files)
        {
            var replaces = options.Replace && loads.Count == 0;
            try
            {
                loads.Add(LoadOne(call, file, options with { Replace = replaces }));
            }
            catch (Exception error)
            {
                if (
                    options.IsRecorded
                    && error is LapseException { Code: ExitCode.InputRefused } refusal
                )
                    call.Pipeline.Outbox.Add(Notice.FileRefused(file, refusal.RefusedAs));
                if (ExplainPartialLoad(call, error, loads) is { } fault)
                    throw fault;
                throw;
            }
        }

        return loads;
    }

    /// <summary>Those that 'load' and 'run' share.</summary>
    public static LoadOptions OptionsOf(Invocation call)
    {
        var accepted = call.Get(Options.Accept) ?? [];
        if (Guards.Problem(accepted, "--accept") is { } problem)
            throw LapseException.Usage(problem);

        return new LoadOptions(call.Get(Options.Replace))
        {
            AsAt = call.Get(Options.AsAt),
            Omitted = call.Get(Options.Omitted),
            CutOff = call.Get(Options.CutOff),
            Accept = accepted,
            IdPrefix = call.Get(Options.IdPrefix) ?? "",
        };
    }

    private static void Execute(Invocation call)
    {
        var options = OptionsOf(call) with { IsDryRun = call.Get(DryRunOption) };
        using var held = options.IsDryRun ? null : call.Lock();

        var loads = LoadAll(call, call.Get(FilesArgument), options);
        call.Output.Result(() => new { Loads = loads });
    }

    private static void CheckBeforeLoading(Invocation call, string[] files, LoadOptions options)
    {
        // Each part of a book omits all the others.
        var areLists =
            (options.Omitted ?? call.Settings.Input.OmittedMeans) != OmittedMeaning.InForce;
        if (
            areLists
            && files.Length > 1
            && (options.AsAt is not null || options.Omitted is not null)
        )
        {
            throw LapseException.Usage(
                "--as-at and --omitted take one file where the policies that it omits have left."
            );
        }

        // A mistyped name is found before anything is loaded.
        foreach (var file in files.SelectMany(Parts.Of))
            SourceFile.OpenFile(file).Dispose();

        // Half of a book is worse than the old one, so every part is checked before the first
        // replaces it.
        if (options.Replace && !options.IsDryRun && files.Length > 1)
        {
            foreach (var file in files)
                call.Pipeline.Load(file, options with { IsDryRun = true }, call.Stopping);
        }
    }

    private static LoadReport LoadOne(Invocation call, string file, LoadOptions options)
    {
        var isLong = FileState.Of(file).Length > LongLoadBytes;
        var result = call.Output.WithProgress(
            $"Loading {Path.GetFileName(file)}",
            isLong,
            progress =>
                call.Pipeline.Load(file, options with { Progress = progress }, call.Stopping)
        );

        call.Log.Loaded(result.Report);
        LoadView.Print(call.Output, result);
        return result.Report;
    }

    /// <summary>Null if no earlier file changed the book, or if the error is a bug.</summary>
    private static LapseException? ExplainPartialLoad(
        Invocation call,
        Exception error,
        List<LoadReport> earlier
    )
    {
        var standing = earlier.FindAll(load => load.Status == LoadStatus.Loaded);
        if (standing.Count == 0 || Faults.Explain(error, call.Pipeline.Data.Root) is not { } fault)
            return null;

        var ids = string.Join(", ", standing.Select(load => load.LoadId));
        var advice = $"The files before it stay loaded, as load {ids}; 'lapse revert' undoes them.";
        return new LapseException(fault.Code, $"{fault.Message} {advice}", fault.Detail);
    }
}
