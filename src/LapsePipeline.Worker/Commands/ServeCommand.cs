using System.CommandLine;
using LapsePipeline.Store;
using LapsePipeline.Worker.Service;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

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

        host.StartAsync(CancellationToken.None).GetAwaiter().GetResult();
        host.WaitForShutdownAsync(call.Stopping).GetAwaiter().GetResult();

        // When the service fails the host only stops, and that must not read as success.
        if (service.ExecuteTask?.Exception is { } fault)
            throw fault;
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
