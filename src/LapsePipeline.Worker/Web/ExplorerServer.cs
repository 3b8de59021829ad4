using System.Net;
using System.Threading.RateLimiting;
using LapsePipeline.Exploring;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace LapsePipeline.Worker.Web;

/// <summary>Serves the explorer to this machine alone. It only reads.</summary>
internal sealed class ExplorerServer : IDisposable
{
    private const int LongestAddress = 4096;
    private const int MostConnections = 200;

    // A query uses two cores, so more at once would only take memory from a run.
    private const int RequestsAtOnce = 2;
    private const int RequestsWaiting = 60;

    // No script runs at all. Charts and legends carry their colours in attributes.
    private const string Policy =
        "default-src 'none'; style-src 'self'; style-src-attr 'unsafe-inline'; img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    private static readonly string[] OwnHosts = ["127.0.0.1", "localhost"];

    private readonly WebApplication _app;

    /// <param name="port">0 takes any that is free.</param>
    public ExplorerServer(Explorer explorer, int port, Action<Exception> onBug)
    {
        // An empty builder reads no variable or file that could make it listen elsewhere.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Listen(IPAddress.Loopback, port);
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
        _app.Use(Guard);
        _app.UseRateLimiter();
        var replies = new Replies(explorer.Data, onBug);
        ExplorerPages.Map(_app, explorer, replies);
        ExplorerApi.Map(_app, explorer, replies);
    }

    /// <returns>Its address.</returns>
    public string Start()
    {
        try
        {
            _app.Start();
            return _app.Urls.Single();
        }
        catch (Exception error) when (error is IOException or System.Net.Sockets.SocketException)
        {
            throw LapseException.Failed(
                $"The explorer cannot listen there. {error.Message.TrimEnd('.')}. Choose another --port, or 0 for any that is free."
            );
        }
    }

    public void Dispose()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(1));
        _app.StopAsync(patience.Token).GetAwaiter().GetResult();
        ((IDisposable)_app).Dispose();
    }

    // A page elsewhere could otherwise reach it, under a name of its own that points to this machine.
    private static Task Guard(HttpContext context, RequestDelegate next)
    {
        var headers = context.Response.Headers;
        headers.ContentSecurityPolicy = Policy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "no-referrer";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";

        return OwnHosts.Contains(context.Request.Host.Host, StringComparer.OrdinalIgnoreCase)
            ? next(context)
            : TypedResults
                .Text(
                    "The explorer answers only as 127.0.0.1 or localhost.",
                    statusCode: StatusCodes.Status400BadRequest
                )
                .ExecuteAsync(context);
    }
}
