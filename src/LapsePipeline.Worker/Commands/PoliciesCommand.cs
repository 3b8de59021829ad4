using System.CommandLine;
using LapsePipeline.Reporting.Policies;
using LapsePipeline.Store;
using LapsePipeline.Store.Loads;
using LapsePipeline.Worker.Terminal;

namespace LapsePipeline.Worker.Commands;

internal static class PoliciesCommand
{
    private const string Description =
        "Print policies with their history, or write the book as CSV, Parquet or SQLite";

    private static readonly Argument<string[]> IdsArgument = new("ID")
    {
        Description = "A policy id, exactly as the extract has it. It finds its spells too",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private static readonly Option<long?> LoadOption = new("--load")
    {
        Description = "The book as it stood after this load [default: as it stands]",
        HelpName = "ID",
    };

    private static readonly Option<string> OutOption = Options.Out(
        "Write the policies to a .csv, .parquet, .sqlite or .db file that only you can read"
    );

    public static Command Create()
    {
        var command = new Command("policies", Description) { IdsArgument, LoadOption, OutOption };
        return Invocation.Handle(command, Execute);
    }

    private static void Execute(Invocation call)
    {
        var ids = call.GetOptional(IdsArgument) is [_, ..] given ? new PolicyIds(given) : null;
        var file = call.Get(OutOption) is { } path ? BookFile.At(path, call.Pipeline.Data) : null;

        using var store = call.Pipeline.OpenPolicies("Reading policies");
        using var snapshot = store.Connection.BeginTransaction(deferred: true);
        var book = FindBook(store, call.Get(LoadOption));

        if (file is not null)
            Write(call, new BookExport(store, book, ids, call.Stopping), file);
        else if (ids is not null)
            Print(call, PolicyLookup.Of(store, book, ids, call.Stopping));
        else
            Describe(call, store, book);
    }

    private static BookVersion FindBook(PolicyStore store, long? loadId)
    {
        if (loadId is null)
            return store.Book();

        var load = store.Loads.Find(loadId);
        if (load?.Version is { } version)
            return store.Book(version);

        var problem = load is null
            ? $"There is no load {loadId}."
            : $"Load {loadId} was refused, and so has no book.";
        throw LapseException.Usage($"{problem} 'lapse policies' lists those that have one.");
    }

    private static void Write(Invocation call, BookExport export, BookFile file)
    {
        var written = export.Write(file);
        call.Output.Verbatim($"Wrote {written.Policies:N0} policies to {file.Path}");
        PolicyView.PrintNotFound(call.Output, written.NotFound);
        call.Output.Result(() =>
            new
            {
                File = file.Path,
                file.Format,
                written.Rows,
                written.Policies,
                written.NotFound,
            }
        );
    }

    private static void Print(Invocation call, PolicyLookup lookup)
    {
        if (lookup.Policies.Count == 0)
        {
            throw new LapseException(
                ExitCode.Usage,
                "No policy was found. An id must match exactly, in its case and its leading zeros. "
                    + "'lapse rejects' lists the rows that were set aside.",
                $"Looked for: {string.Join(", ", lookup.NotFound.Select(PolicyView.Quoted))}"
            );
        }

        foreach (var policy in lookup.Policies)
            PolicyView.Print(call.Output, policy);

        PolicyView.PrintNotFound(call.Output, lookup.NotFound);
        call.Output.Result(() => lookup);
    }

    private static void Describe(Invocation call, PolicyStore store, BookVersion book)
    {
        var columns = new PolicyColumns(store, [book]).All.ConvertAll(column => column.Name);
        var loads = VersionOrigin
            .All(store)
            .Where(origin => origin.Version <= book.Version)
            .Select(origin => new
            {
                origin.LoadId,
                origin.IsRevert,
                origin.File,
                origin.LoadedAt,
                store.Book(origin.Version).Policies,
            })
            .ToList();

        call.Output.Line(
            $"The book has {book.Policies:N0} policies, with {string.Join(", ", columns)}."
        );
        var rows = loads.Select(
            string[] (load) =>
                [
                    PolicyView.Cause(load.LoadId, load.IsRevert),
                    $"{load.File}",
                    $"{load.Policies:N0}",
                ]
        );
        call.Output.Table(["After", "File", "Policies"], rows, textColumns: 2);
        call.Output.Line("Give an id to see its history, or --out FILE to write the book.");
        call.Output.Result(() =>
            new
            {
                book.Policies,
                Columns = columns,
                Loads = loads,
            }
        );
    }
}
