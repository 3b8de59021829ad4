using System.Net;
using System.Net.NetworkInformation;
using System.Text.Json;
using System.Text.RegularExpressions;
using LapsePipeline.Exploring;
using LapsePipeline.Generation;

namespace LapsePipeline.Tests.Exploring;

public class ExplorerServerTests
{
    [Fact]
    [Trait("Category", "Slow")]
    public async Task The_api_gives_what_the_command_does_and_is_described()
    {
        using var workspace = Workspace.Demo();
        workspace.Run();
        using var explorer = new ServedExplorer(workspace);

        var answer = await explorer.Json("/api/query?by=age&by=policy_year&where=score%3DLow");
        var paths = (await explorer.Json("/openapi.json")).GetProperty("paths");

        Assert.True(
            JsonElement.DeepEquals(
                workspace
                    .Lapse(
                        "query",
                        "--by",
                        "age",
                        "--by",
                        "policy_year",
                        "--where",
                        "score=Low",
                        "--json"
                    )
                    .Json,
                answer
            )
        );
        Assert.Equal(
            "by",
            paths
                .GetProperty("/api/query")
                .GetProperty("get")
                .GetProperty("parameters")[0]
                .GetProperty("name")
                .GetString()
        );
        foreach (var path in paths.EnumerateObject())
            Assert.Equal(
                JsonValueKind.Object,
                (await explorer.Json(path.Name.Replace("{name}", "assumptions"))).ValueKind
            );
        foreach (
            var wrong in (string[])
                [
                    "query?by=policy_id",
                    "query?wher=score%3DLow",
                    "query?measure=7",
                    "tables/model_snapshots",
                    "tables/runs;--",
                    "tables/drift?run=9",
                ]
        )
            Assert.Equal(
                HttpStatusCode.BadRequest,
                (await explorer.Get($"/api/{wrong}")).StatusCode
            );
        Assert.Equal(0, explorer.Process.Terminate().ExitCode);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task It_listens_on_loopback_only_reads_and_refuses_another_host()
    {
        using var workspace = Workspace.Demo();
        using var explorer = new ServedExplorer(workspace);
        var port = explorer.Client.BaseAddress.Port;
        using var foreign = new HttpRequestMessage(HttpMethod.Get, "/api/query")
        {
            Headers = { Host = "example.test" },
        };
        using var post = new HttpRequestMessage(HttpMethod.Post, "/api/query");

        var policy = (await explorer.Get("/explore"))
            .Headers.GetValues("Content-Security-Policy")
            .Single();

        Assert.StartsWith("default-src 'none'", policy);
        Assert.DoesNotContain("script-src", policy);
        Assert.Equal(
            HttpStatusCode.BadRequest,
            (
                await explorer.Client.SendAsync(foreign, TestContext.Current.CancellationToken)
            ).StatusCode
        );
        Assert.Equal(
            HttpStatusCode.MethodNotAllowed,
            (
                await explorer.Client.SendAsync(post, TestContext.Current.CancellationToken)
            ).StatusCode
        );
        Assert.Equal(
            HttpStatusCode.RequestUriTooLong,
            (await explorer.Get($"/explore?where={new string('x', 5000)}")).StatusCode
        );
        Assert.Equal(
            IPAddress.Loopback,
            IPGlobalProperties
                .GetIPGlobalProperties()
                .GetActiveTcpListeners()
                .Single(listener => listener.Port == port)
                .Address
        );
        workspace
            .Lapse("explore", "--port", $"{port}")
            .Failed(ExitCode.Failed, "Choose another --port");
    }

    [Fact]
    public async Task Without_data_each_screen_says_what_to_do_and_nothing_is_made()
    {
        using var workspace = new Workspace();
        using var explorer = new ServedExplorer(workspace);

        foreach (var path in Explorer.Screens.Keys)
            Assert.Contains("lapse run", await explorer.Text(path));

        Assert.False(Directory.Exists(workspace["data"]));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task Every_table_downloads_and_no_screen_has_an_id()
    {
        using var workspace = new Workspace();
        var book = File.ReadAllText(
            workspace.Simulate("book.csv", new Simulation { Policies = 3000 })
        );
        workspace.LoadText(book + "P000099999,never,,30,Low\n");
        workspace.Run();
        using var explorer = new ServedExplorer(workspace);

        foreach (var path in Explorer.Screens.Keys)
        {
            var page = await explorer.Text(path);
            var links = Regex.Matches(page, "href=\"([^\"]+)\" download");

            Assert.DoesNotContain("P0000", page);
            Assert.NotEmpty(links);
            Assert.Equal(Regex.Count(page, "<table>"), links.Count);
            foreach (Match link in links)
                Assert.Equal(
                    "text/csv",
                    (await explorer.Get(WebUtility.HtmlDecode(link.Groups[1].Value)))
                        .Content
                        .Headers
                        .ContentType
                        .MediaType
                );
        }
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_load_and_a_run_go_through_while_twenty_clients_ask()
    {
        using var workspace = new Workspace();
        workspace.Load(workspace.Simulate("book.csv", new Simulation { Policies = 20_000 }));
        workspace.Run();
        workspace.Simulate("more.csv", new Simulation { Policies = 24_000 });
        using var explorer = new ServedExplorer(workspace);
        var before = await explorer.Text("/api/query");

        using var run = workspace.Start("run", "more.csv");
        await Task.WhenAll(
            Enumerable
                .Range(0, 20)
                .Select(async client =>
                {
                    for (var asked = 0; !run.HasExited; asked++)
                        await explorer.Text(
                            client % 2 == 0
                                ? $"/api/query?by=policy_year&where=age%3E{20 + (client + asked) % 30}"
                                : "/basis"
                        );
                })
        );

        run.Succeeded();
        Assert.NotEqual(before, await explorer.Text("/api/query"));
        Assert.Contains("(run 2)", await explorer.Text("/"));
    }
}
