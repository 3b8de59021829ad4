using System.Net;
using System.Text;
using LapsePipeline.Worker.Web;
using Microsoft.AspNetCore.Http;

namespace LapsePipeline.Tests.Platform;

public class ListenTests
{
    private const string Bearer = $"Bearer {ServedWorker.Token}";

    private static readonly string Password =
        $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes($"anyone:{ServedWorker.Token}"))}";

    [Fact]
    [Trait("Category", "Slow")]
    public void A_request_loads_the_inbox_runs_and_reports_and_a_held_run_can_be_approved()
    {
        using var workspace = new Workspace(MonthlyBook.Settings(ServedWorker.Listen));
        using var worker = new ServedWorker(workspace);
        Assert.Equal(503, worker.Ask(HttpMethod.Get, "/health").Status);
        Assert.Contains("nothing to run", worker.Run().GetProperty("error").GetString());

        workspace.Drop("october.csv", MonthlyBook.Whole(10));
        Assert.Equal("succeeded", worker.Run().GetProperty("state").GetString());
        Assert.False(worker.Run().GetProperty("is_new").GetBoolean());
        workspace.Drop("november.csv", MonthlyBook.Thinned(11));
        var held = worker.Run();

        Assert.Equal(
            ("held", 2),
            (
                held.GetProperty("state").GetString(),
                held.GetProperty("run").GetProperty("run_id").GetInt32()
            )
        );
        Assert.Equal(200, worker.Ask(HttpMethod.Get, "/health").Status);
        Assert.Equal(503, worker.Ask(HttpMethod.Get, "/health?fail_on=run_held").Status);
        Assert.Equal(400, worker.Ask(HttpMethod.Get, "/health?failon=run_held").Status);
        Assert.Contains("(run 2, held)", worker.Ask(HttpMethod.Get, "/?run=2").Text);
        Assert.Contains("/api/runs/{id}/approve", worker.Ask(HttpMethod.Get, "/openapi.json").Text);
        var metrics = worker.Ask(HttpMethod.Get, "/metrics").Text.Split('\n');
        Assert.Superset(
            new HashSet<string>
            {
                "lapse_healthy 1",
                "lapse_shown_run_id 1",
                "lapse_last_run_held 1",
                "lapse_warnings{code=\"run_held\"} 1",
            },
            metrics.ToHashSet()
        );

        Assert.Equal(401, worker.Ask(HttpMethod.Post, "/api/runs/2/approve").Status);
        Assert.Equal([1], workspace.ShownRun());
        Assert.Equal(200, worker.Post("/api/runs/2/approve").Status);
        Assert.Equal([2], workspace.ShownRun());
        worker.Process.Terminate().Succeeded();
    }

    [Theory]
    [InlineData(ServedWorker.Token)]
    [InlineData("")]
    [Trait("Category", "Slow")]
    public void Without_the_token_nothing_starts_a_run(string token)
    {
        using var workspace = new Workspace(MonthlyBook.Settings(ServedWorker.Listen));
        using var worker = new ServedWorker(workspace, token);
        Executable.Until(() => worker.Process.Errors.Contains("no_policies"));
        workspace.LoadText(MonthlyBook.Whole(10));

        foreach (
            var header in new[]
            {
                "Accept: */*",
                "Authorization: Bearer ",
                "Authorization: Bearer wrong",
                $"Authorization: {Password}",
            }
        )
            Assert.Equal(401, worker.Ask(HttpMethod.Post, "/api/runs", header).Status);
        Assert.Equal(
            401,
            worker.Ask(HttpMethod.Post, $"/api/runs?token={ServedWorker.Token}").Status
        );

        // A file that is refused shows that the worker has been round its duties since.
        workspace.Drop("empty.csv", "");
        Executable.Until(() => File.Exists(workspace["inbox/failed/empty.csv"]));
        worker.Process.Terminate().Succeeded();
        Assert.False(File.Exists(workspace["data/results.db"]));
    }

    [Theory]
    [InlineData("127.0.0.1", "localhost", null, true)]
    [InlineData("127.0.0.1", "lapse.example", null, false)]
    [InlineData("127.0.0.1", "localhost", "X-Forwarded-For", false)]
    [InlineData("0.0.0.0", "localhost", null, false)]
    public void Reading_needs_the_token_beyond_loopback(
        string listensOn,
        string host,
        string proxyHeader,
        bool isOpen
    )
    {
        var access = new Access(new IPEndPoint(IPAddress.Parse(listensOn), 0), ServedWorker.Token);
        bool MayRead(string authorization)
        {
            var request = new DefaultHttpContext().Request;
            (request.Method, request.Host, request.Headers.Authorization) = (
                "GET",
                new HostString(host),
                authorization
            );
            if (proxyHeader is not null)
                request.Headers[proxyHeader] = "someone";
            return access.Refusal(request) is null;
        }

        Assert.Equal(
            [isOpen, isOpen, true, true],
            new[] { null, "Basic ???", Bearer, Password }.Select(MayRead)
        );
    }

    [Fact]
    public void The_worker_refuses_to_listen_beyond_loopback_without_a_token()
    {
        using var workspace = new Workspace("""{ "Worker": { "Listen": "0.0.0.0:0" } }""");

        workspace.Lapse("serve").Failed(ExitCode.Usage, "LAPSE_WORKER_TOKEN");
    }
}
