using System.Text.Json;
using System.Text.RegularExpressions;

namespace LapsePipeline.Tests.Exploring;

/// <summary>'lapse explore' on a free port, for as long as this lives.</summary>
internal sealed class ServedExplorer : IDisposable
{
    public ServedExplorer(Workspace workspace)
    {
        Process = workspace.Start("explore", "--port", "0");
        Executable.Until(() =>
            Process.HasExited || Process.Output.Contains("http://", StringComparison.Ordinal)
        );
        Assert.False(Process.HasExited, Process.Errors);
        Client = new HttpClient(new HttpClientHandler { UseProxy = false })
        {
            BaseAddress = new Uri(Regex.Match(Process.Output, @"http://\S+").Value),
        };
    }

    public Executable Process { get; }

    public HttpClient Client { get; }

    public Task<HttpResponseMessage> Get(string address) =>
        Client.GetAsync(new Uri(address, UriKind.Relative));

    public Task<string> Text(string address) =>
        Client.GetStringAsync(new Uri(address, UriKind.Relative));

    public async Task<JsonElement> Json(string address) =>
        JsonDocument.Parse(await Text(address)).RootElement;

    public void Dispose()
    {
        Client.Dispose();
        Process.Dispose();
    }
}
