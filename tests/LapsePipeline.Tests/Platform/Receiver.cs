using System.Collections.Concurrent;
using System.Net;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Hosting;

namespace LapsePipeline.Tests.Platform;

/// <summary>A mock of a webhook's receiver, on loopback.</summary>
internal sealed class Receiver : IDisposable
{
    /// <summary>Chat tools keep their secret in the path.</summary>
    public const string SecretPath = "T0SECRET0PATH";

    private readonly ConcurrentQueue<JsonElement> _taken = new();
    private readonly WebApplication _app;

    public Receiver()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        _app = builder.Build();
        _app.Run(async context =>
        {
            using var body = await JsonDocument.ParseAsync(context.Request.Body);
            Authorization = context.Request.Headers.Authorization;
            context.Response.StatusCode = Status;
            if (context.Response.StatusCode == 200)
                _taken.Enqueue(body.RootElement.Clone());
        });
        _app.Start();
    }

    public string Address => $"{_app.Urls.Single()}/{SecretPath}";

    public int Status { get; set; } = 200;

    public string Authorization { get; private set; }

    public List<JsonElement> Notices => [.. _taken];

    /// <summary>Like "run_held 3 drift_lapses", or "file_refused book.csv ids_reused".</summary>
    public List<string> Events => Notices.ConvertAll(Describe);

    public void Dispose() => ((IDisposable)_app).Dispose();

    private static string Describe(JsonElement notice)
    {
        var kind = notice.GetProperty("event").GetString();
        var codes =
            kind == "run_succeeded"
                ? []
                : notice.GetProperty("codes").EnumerateArray().Select(code => $"{code}");
        string[] words =
        [
            kind,
            $"{notice.GetProperty("file")}",
            $"{notice.GetProperty("run_id")}",
            .. codes,
        ];
        return string.Join(' ', words.Where(word => word != ""));
    }
}
