using LapsePipeline.Tests.Operations;

namespace LapsePipeline.Tests.Platform;

public class WebhookTests
{
    [Fact]
    [Trait("Category", "Slow")]
    public void Notices_outlast_a_receiver_that_is_down_and_a_restart_and_come_in_order()
    {
        using var receiver = new Receiver { Status = 503 };
        using var workspace = WorkspaceFor(receiver);
        workspace.Clock.SetUtcNow(DateTimeOffset.UtcNow);
        using (var worker = new WorkerOnFakeClock(workspace))
        {
            foreach (
                var extract in new[]
                {
                    MonthlyBook.Whole(10),
                    MonthlyBook.LapsesAsDeaths(11),
                    MonthlyBook.Thinned(11),
                }
            )
            {
                workspace.Drop("book.csv", extract);
                worker.TakeInbox();
            }
        }

        Assert.Contains("webhook_behind", workspace.StatusCodes());
        receiver.Status = 200;
        using var restarted = new WorkerOnFakeClock(workspace);
        restarted.TakeInbox();

        Assert.Equal(
            [
                "run_succeeded 1",
                "file_refused book.csv past_rewritten",
                "run_held 2 omitted_in_force",
            ],
            receiver.Events
        );
        Assert.DoesNotContain("webhook_behind", workspace.StatusCodes());
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void An_operators_commands_are_told_too_with_nothing_from_the_policies()
    {
        using var receiver = new Receiver();
        using var workspace = WorkspaceFor(receiver);
        var token = new Dictionary<string, string> { ["LAPSE_WEBHOOK_TOKEN"] = "a-token" };
        Executable Lapse(params string[] arguments) =>
            new Executable(workspace.Root, Executable.Lapse, arguments, token).Wait();
        workspace.Write("good.csv", MonthlyBook.Whole(10).Replace("High", "SENSITIVE"));
        workspace.Write("bad.csv", MonthlyBook.Whole(11).Replace("Lapsed", "SENSITIVE"));

        Lapse("run", "good.csv").Succeeded();
        Lapse("run").Succeeded();
        Lapse("load", "bad.csv").Failed(ExitCode.InputRefused, "SENSITIVE");
        workspace.Configure(
            File.ReadAllText(workspace["lapse.json"]).Replace("\"kind\"", "\"SENSITIVE\"")
        );
        Lapse("run").Failed(ExitCode.Usage);

        Assert.Equal(["run_succeeded 1", "file_refused bad.csv", "run_failed 2"], receiver.Events);
        Assert.DoesNotContain("SENSITIVE", string.Concat(receiver.Notices));
        Assert.Equal("Bearer a-token", receiver.Authorization);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_receiver_that_fails_costs_a_command_nothing_and_its_address_is_not_shown()
    {
        using var receiver = new Receiver { Status = 302 };
        using var workspace = WorkspaceFor(receiver);

        var run = workspace
            .Lapse("run", workspace.Write("book.csv", MonthlyBook.Whole(10)))
            .Succeeded();

        Assert.Contains("answered 302", run.Errors);
        Assert.DoesNotContain(Receiver.SecretPath, run.Output + run.Errors);
        Assert.Single(workspace.Pipeline.Outbox.Waiting());
    }

    [Fact]
    public void A_job_that_keeps_failing_is_told_once()
    {
        using var receiver = new Receiver();
        using var workspace = WorkspaceFor(receiver);
        workspace.Write("inbox", "a file where the folder should be");
        using var worker = new WorkerOnFakeClock(workspace);

        worker.TakeInbox();
        worker.TakeInbox();

        Assert.Equal(["job_failed"], receiver.Events);
    }

    private static Workspace WorkspaceFor(Receiver receiver) =>
        new(MonthlyBook.Settings($"\"Webhook\": \"{receiver.Address}\","));
}
