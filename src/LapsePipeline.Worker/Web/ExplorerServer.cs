using System.Threading.RateLimiting;
using LapsePipeline.Exploring;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace LapsePipeline.Worker.Web;

/// <summary>Serves the explorer, and for the worker its own API too.</summary>
internal sealed class ExplorerServer : IDisposable
{
    private const int LongestAddress = 4096;
    private const int MostConnections = 200;

    // A query uses two cores, so more at once would only take memory from a run.
    private const int RequestsAtOnce = 2;
    private const int RequestsWaiting = 60;

    // No script runs at all. Charts and legends carry their colours in attributes.
    private const string Policy =
        "default-src 'none'; style-src 'self'; style-src-attr 'unsafe-inline'; img-src "
        + "data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    private readonly WebApplication _app;

    /// <param name="mapMore">Adds routes that are not the explorer's.</param>
    public ExplorerServer(
        Explorer explorer,
        Access access,
        Action<Exception> onBug,
        Action<IEndpointRouteBuilder, Replies>? mapMore = null
    )
    {
        // An empty builder reads no variable or file that could make it listen elsewhere.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Listen(access.Address);
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxRequestLineSize = LongestAddress;
                kestrel.Limits.MaxRequestBodySize = 0;
                kestrel.Limits.MaxConcurrentConnections = MostConnections;
            });
        builder.Services.AddRoutingCore();
        builder.Services.AddRateLimiter(limits =>
        {
            limits.RejectionStatusCode = StatusCodes.Status429TooManyRequests;
            limits.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, int>(_ =>
                RateLimitPartition.GetConcurrencyLimiter(0, _ =>
                    new() { PermitLimit = RequestsAtOnce, QueueLimit = RequestsWaiting }
                )
            );
        });
        ExplorerApi.Describe(builder.Services);

        _app = builder.Build();
        _app.Use((context, next) => Guard(access, context, next));
        _app.UseRateLimiter();
        var replies = new Replies(explorer.Data, onBug);
        ExplorerPages.Map(_app, explorer, replies);
        ExplorerApi.Map(_app, explorer, replies);
        mapMore?.Invoke(_app, replies);
    }

    /// <returns>Its address.</returns>
    /// <param name="fix">What to do if the address is taken.</param>
    public string Start(string fix)
    {
        try
        {
            _app.Start();
            return _app.Urls.Single();
        }
        catch (Exception error) when (error is IOException or System.Net.Sockets.SocketException)
        {
            throw LapseException.Failed(
                $"The explorer cannot listen there. {error.Message.TrimEnd('.')}. {fix}"
            );
        }
    }

    public void Dispose()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(1));
        _app.StopAsync(patience.Token).GetAwaiter().GetResult();
        ((IDisposable)_app).Dispose();
    }

    private static Task Guard(Access access, HttpContext context, RequestDelegate next)
    {
        var headers = context.Response.Headers;
        headers.ContentSecurityPolicy = Policy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "no-referrer";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";

        return access.Refusal(context.Request) is { } refusal
            ? refusal.ExecuteAsync(context)
            : next(context);
    }
}
