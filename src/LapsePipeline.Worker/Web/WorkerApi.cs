using LapsePipeline.Exploring;
using LapsePipeline.Operations;
using LapsePipeline.Results;
using LapsePipeline.Running;
using LapsePipeline.Worker.Service;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace LapsePipeline.Worker.Web;

/// <summary>
/// What the worker serves besides the explorer: its health, its metrics, and its runs.
/// </summary>
internal sealed class WorkerApi(
    Func<Pipeline> pipelineNow,
    RunRequests requests,
    TimeProvider clock
)
{
    private const string FailOn = "fail_on";

    public void Map(IEndpointRouteBuilder routes, Replies replies)
    {
        // These are quick, and a probe must not queue behind slow queries.
        var quick = routes.MapGroup("").DisableRateLimiting();
        quick
            .MapGet("/health", (HttpRequest request) =>
                replies.InJson(request, (address, _) => Health(address))
            )
            .WithSummary(
                "The status: 200 if it is healthy, else 503. "
                    + "Each fail_on=CODE makes that warning fail it too"
            );
        quick
            .MapGet("/metrics", (HttpRequest request) =>
                replies.InJson(request, (_, cancellation) =>
                    TypedResults.Text(
                        WorkerMetrics.Of(Status(), cancellation),
                        WorkerMetrics.ContentType
                    )
                )
            )
            .WithSummary("The status as Prometheus gauges");
        quick
            .MapPost("/api/runs", (HttpRequest request) =>
                replies.InJson(request, (address, _) =>
                    Start(address, request.HttpContext.Response)
                )
            )
            .WithSummary("Load what is in the inbox, and run")
            .Produces<RequestReport>(StatusCodes.Status202Accepted);
        quick
            .MapGet("/api/requests/{id}", (string id) => Progress(id))
            .WithSummary("How a request for a run has fared")
            .Produces<RequestReport>();
        routes
            .MapPost("/api/runs/{id:long}/approve", (long id, HttpRequest request) =>
                replies.InJson(request, (_, cancellation) => Approve(id, cancellation))
            )
            .WithSummary("Let a held run onto the dashboards")
            .Produces<RunState>();
    }

    // Without the read-through of 'status --check': its trial writes would free this process's locks.
    private StatusReport Status() => StatusReport.Read(pipelineNow().Settings, clock);

    private IResult Health(Address address)
    {
        address.RefuseAllBut(FailOn);
        string[] codes = [.. address.All(FailOn).SelectMany(some => some.Split(','))];
        if (WarningCodes.Problem(codes, WarningCodes.OfStatus, FailOn) is { } problem)
            throw LapseException.Usage(problem);

        var status = Status().FailingOn(codes);
        return Replies.JsonOf(
            status,
            status.IsHealthy ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable
        );
    }

    private IResult Start(Address address, HttpResponse response)
    {
        var sent = response.HttpContext.Request;
        var hasBody = sent.ContentLength > "{}".Length || sent.Headers.TransferEncoding.Count > 0;
        if (address.Names.Any() || hasBody)
            throw LapseException.Usage(
                "A request for a run takes no options: it runs as the settings say."
            );

        var request = requests.Add();
        response.Headers.Location = $"/api/requests/{request.Id}";
        return Replies.JsonOf(request, StatusCodes.Status202Accepted);
    }

    private IResult Progress(string id) =>
        requests.Find(id) is { } request
            ? Replies.JsonOf(request)
            : Replies.JsonOf(
                new ErrorReply(
                    "There is no such request. The worker forgets them when it stops: send it again."
                ),
                StatusCodes.Status404NotFound
            );

    private IResult Approve(long runId, CancellationToken cancellation)
    {
        var pipeline = pipelineNow();
        using var held = pipeline.Lock(ServiceContext.LockPurpose, cancellation);
        pipeline.Approve(runId, approver: "api", cancellation);
        using var results = ResultStore.Require(pipeline.Data);
        return Replies.JsonOf(RunState.Of(results.Succeeded(runId)));
    }
}
