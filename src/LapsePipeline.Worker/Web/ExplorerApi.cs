using LapsePipeline.Exploring;
using LapsePipeline.Querying;
using LapsePipeline.Results;
using LapsePipeline.Store;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;

namespace LapsePipeline.Worker.Web;

/// <summary>The JSON API under the explorer, and its description at /openapi.json.</summary>
internal static class ExplorerApi
{
    private const int MostRows = 100_000;

    private static readonly Parameter OfRun = new(
        ChosenRun.RunName,
        "The id of a run. By default, the latest."
    );
    private static readonly Parameter OfSegment = new(
        ChosenRun.SegmentName,
        "One segment, such as product=a."
    );

    private static readonly Parameter[] OfQuery =
    [
        new("by", "A name from /api/names, or bands such as age:0,30,50.", IsRepeatable: true),
        new(
            "where",
            "A condition, such as region=north, age<35 or age=18..34.",
            IsRepeatable: true
        ),
        new("measure", "count, which is the default, or amount."),
        new("show", "rates, which is the default, survival or persistency."),
        new("part_years", "true counts every day observed, and not only complete policy years."),
        new("cut_off", "The last day observed, like 2025-12-31."),
        new("format", "json, which is the default, or csv."),
    ];

    private enum Format
    {
        Json,
        Csv,
    }

    public static void Describe(IServiceCollection services)
    {
        services.ConfigureHttpJsonOptions(options =>
        {
            options.SerializerOptions.PropertyNamingPolicy = Json.Output.PropertyNamingPolicy;
            foreach (var converter in Json.Output.Converters)
                options.SerializerOptions.Converters.Add(converter);
        });
        services.AddOpenApi(options =>
            options.AddDocumentTransformer(
                (document, _, _) =>
                {
                    document.Info = new OpenApiInfo
                    {
                        Title = "Lapse explorer",
                        Version = Resources.Version.Split('+')[0],
                    };
                    return Task.CompletedTask;
                }
            )
        );
    }

    public static void Map(IEndpointRouteBuilder routes, Explorer explorer, Replies replies)
    {
        IResult Query(Address address, CancellationToken cancellation)
        {
            address.RefuseAllBut([.. OfQuery.Select(parameter => parameter.Name)]);
            var format = address.OneOf<Format>("format");
            var answer = explorer.Ask(QueryAddress.Read(address), cancellation);
            return format == Format.Csv
                ? Replies.CsvOf(answer.Headings, answer.Values())
                : Replies.JsonOf(answer.Document());
        }

        routes.MapOpenApi("/openapi.json");
        routes
            .MapGet("/api/query", (HttpRequest request) => replies.InJson(request, Query))
            .Gives<AnswerDocument>(
                "Exposure, lapses and rates for any grouping, with the columns of 'lapse query'",
                OfQuery
            );
        routes
            .MapGet("/api/names", (HttpRequest request) =>
                replies.InJson(request, (_, cancellation) =>
                    Replies.JsonOf(new NamesReply(explorer.Names(cancellation)))
                )
            )
            .Gives<NamesReply>("The names that a query can group and filter by");
        routes
            .MapGet("/api/runs", (HttpRequest request) =>
                replies.InJson(request, (_, _) => Runs(explorer.Data))
            )
            .Gives<RunsReply>("The runs that have results, the latest first");
        routes
            .MapGet("/api/tables/{name}", (string name, HttpRequest request) =>
                replies.InJson(request, (address, _) => Rows(name, address, explorer.Data))
            )
            .Gives<RowsReply>(
                "One result table of a run, such as assumptions or forecast_totals",
                OfRun,
                OfSegment
            );
    }

    private static IResult Runs(DataDirectory data)
    {
        using var store = ResultStore.OpenExisting(data);
        return Replies.JsonOf(
            new RunsReply([
                .. (store?.Standing() ?? []).Select(run => new ListedRun(
                    run.RunId,
                    run.CutOff,
                    run.FinishedAt
                )),
            ])
        );
    }

    private static IResult Rows(string name, Address address, DataDirectory data)
    {
        var table = ResultTables.OfFigures.FirstOrDefault(known => known.Name == name)
            ?? throw LapseException.Usage(
                $"There is no table '{name}'. They are "
                    + $"{string.Join(", ", ResultTables.OfFigures.Select(known => known.Name))}."
            );
        address.RefuseAllBut(
            table.Map.Columns.Contains(OfSegment.Name) ? [OfRun.Name, OfSegment.Name] : [OfRun.Name]
        );

        using var store = ResultStore.Require(data);
        var run = store.Succeeded((long?)address.Number(OfRun.Name, 1, int.MaxValue));
        var rows = store
            .Rows(table, run.RunId, address[OfSegment.Name])
            .Take(MostRows + 1)
            .ToList();
        return rows.Count <= MostRows
            ? Replies.JsonOf(new RowsReply(run.RunId, rows.ConvertAll(RowMap.AsDictionary)))
            : throw LapseException.Usage(
                $"{name} has over {MostRows:N0} rows. Ask for one segment, or use 'lapse export'."
            );
    }

    private static void Gives<TReply>(
        this RouteHandlerBuilder route,
        string summary,
        params Parameter[] parameters
    ) =>
        route
            .WithSummary(summary)
            .Produces<TReply>()
            .Produces<ErrorReply>(StatusCodes.Status400BadRequest)
            .AddOpenApiOperationTransformer(
                (operation, _, _) =>
                {
                    operation.Parameters =
                    [
                        .. operation.Parameters ?? [],
                        .. parameters.Select(parameter => parameter.Described()),
                    ];
                    return Task.CompletedTask;
                }
            );

    private sealed record Parameter(string Name, string Description, bool IsRepeatable = false)
    {
        public OpenApiParameter Described()
        {
            var text = new OpenApiSchema { Type = JsonSchemaType.String };
            return new OpenApiParameter
            {
                Name = Name,
                In = ParameterLocation.Query,
                Description = Description,
                Schema = IsRepeatable
                    ? new OpenApiSchema { Type = JsonSchemaType.Array, Items = text }
                    : text,
            };
        }
    }

    private sealed record NamesReply(IReadOnlyList<string> Names);

    private sealed record ListedRun(long RunId, string CutOff, string? FinishedAt);

    private sealed record RunsReply(IReadOnlyList<ListedRun> Runs);

    private sealed record RowsReply(long RunId, IReadOnlyList<Dictionary<string, object?>> Rows);
}
