using System.CommandLine;
using System.Net;
using LapsePipeline.Exploring;
using LapsePipeline.Running;
using LapsePipeline.Store.Files;
using LapsePipeline.Worker.Service;
using LapsePipeline.Worker.Web;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace LapsePipeline.Worker.Commands;

internal static class ServeCommand
{
    private const string Description =
        "Run on the schedule, and load whatever arrives in the inbox";

    // Long enough for a worker that is stopping to end. One that is not will never let go.
    private const double LongestLockWaitSeconds = 5;

    public static Command Create() => Invocation.Handle(new Command("serve", Description), Execute);

    private static void Execute(Invocation call)
    {
        call.IsService = true;
        using var held = BecomeTheOnlyWorker(call);
        using var host = LapseHost.Build(call.ReadSettings, call.Clock, call.Log);
        var service = host.Services.GetServices<IHostedService>().OfType<LapseService>().Single();

        using var server = Listen(call, host.Services.GetRequiredService<Routine>());
        host.StartAsync(CancellationToken.None).GetAwaiter().GetResult();
        host.WaitForShutdownAsync(call.Stopping).GetAwaiter().GetResult();

        // When the service fails the host only stops, and that must not read as success.
        if (service.ExecuteTask?.Exception is { } fault)
            throw fault;
    }

    /// <summary>Null unless Worker.Listen is set.</summary>
    private static ExplorerServer? Listen(Invocation call, Routine routine)
    {
        if (call.Settings.Worker.ListenAt() is not { } address)
            return null;

        var token = Secrets.Of(Access.TokenVariable)?.Trim();
        if (token is "" || (token is null && !IPAddress.IsLoopback(address.Address)))
            throw LapseException.Usage(
                $"Worker.Listen needs a token here. Set {Access.TokenVariable} to a long "
                    + "random text, or listen on 127.0.0.1 without one."
            );

        // A settings file that is being edited stops the jobs, which the health then shows.
        Pipeline PipelineNow()
        {
            try
            {
                return routine.Context.NewPipeline();
            }
            catch (Exception error) when (error is OptionsValidationException or LapseException)
            {
                return call.Pipeline;
            }
        }

        var log = call.Log;
        var server = new ExplorerServer(
            new Explorer(PipelineNow),
            new Access(address, token),
            bug => log.Error("A request failed: {Details:l}", bug.ToString()),
            new WorkerApi(PipelineNow, routine.Requests, call.Clock).Map
        );
        log.Information(
            "The worker's pages are at {Address:l}/",
            server.Start("Choose another Worker.Listen.")
        );
        return server;
    }

    private static ProcessLock BecomeTheOnlyWorker(Invocation call)
    {
        var path = call.Pipeline.Data.WorkerLock;
        var seconds = Math.Min(LongestLockWaitSeconds, call.Settings.Worker.LockWaitSeconds);
        var patience = TimeSpan.FromSeconds(seconds);
        return ProcessLock.Acquire(
            path,
            ServiceContext.LockPurpose,
            patience,
            onWait: null,
            call.Stopping
        );
    }
}
