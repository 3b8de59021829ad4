using System.Text.Json;
using System.Text.RegularExpressions;

namespace LapsePipeline.Tests.Platform;

/// <summary>'lapse serve' with its pages on a free port, for as long as this lives.</summary>
internal sealed class ServedWorker : IDisposable
{
    public const string Token = "a-long-token-for-tests";

    public const string Listen = "\"Listen\": \"127.0.0.1:0\",";

    private readonly HttpClient _client = new(new HttpClientHandler { UseProxy = false });

    public ServedWorker(Workspace workspace, string token = Token)
    {
        Process = new Executable(
            workspace.Root,
            Executable.Lapse,
            ["serve"],
            new() { ["LAPSE_WORKER_TOKEN"] = token }
        );
        Executable.Until(() =>
            Process.HasExited || Process.Errors.Contains("The worker has started")
        );
        Assert.False(Process.HasExited, Process.Errors);
        _client.BaseAddress = new Uri(Regex.Match(Process.Errors, @"http://\S+").Value);
    }

    public Executable Process { get; }

    /// <param name="headers">Like "Host: elsewhere".</param>
    public (int Status, string Text) Ask(HttpMethod method, string address, params string[] headers)
    {
        using var request = new HttpRequestMessage(method, address);
        foreach (var header in headers.Select(header => header.Split(": ")))
            request.Headers.TryAddWithoutValidation(header[0], header[1]);
        using var response = _client.Send(request);
        using var text = new StreamReader(response.Content.ReadAsStream());
        return ((int)response.StatusCode, text.ReadToEnd());
    }

    public (int Status, string Text) Post(string address) =>
        Ask(HttpMethod.Post, address, $"Authorization: Bearer {Token}");

    /// <summary>Asks for a run, and waits for its report.</summary>
    public JsonElement Run()
    {
        var (status, text) = Post("/api/runs");
        Assert.Equal(202, status);
        var report = JsonDocument.Parse(text).RootElement;
        Executable.Until(() =>
        {
            report = JsonDocument
                .Parse(Ask(HttpMethod.Get, $"/api/requests/{report.GetProperty("id")}").Text)
                .RootElement;
            return report.GetProperty("state").GetString() is not ("waiting" or "running");
        });
        return report;
    }

    public void Dispose()
    {
        _client.Dispose();
        Process.Dispose();
    }
}
