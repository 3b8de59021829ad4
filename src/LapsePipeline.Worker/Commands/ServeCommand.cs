using System.CommandLine;
using LapsePipeline.Store;
using LapsePipeline.Worker.Service;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace LapsePipeline.Worker.Commands;

internal static class ServeCommand
{
    public static Command Create() => Invocation.Handle(new Command("serve", "Run on the schedule, and load whatever arrives in the inbox"), call =>
    {
        call.IsService = true;
        using var only = ProcessLock.Acquire(call.Pipeline.Data.WorkerLock, "lapse serve", TimeSpan.FromSeconds(Math.Min(5, call.Settings.Worker.LockWaitSeconds)), null, call.Stopping);
        var service = call.Host.Services.GetServices<IHostedService>().OfType<LapseService>().Single();
        call.Host.StartAsync(CancellationToken.None).GetAwaiter().GetResult();
        call.Host.WaitForShutdownAsync(call.Stopping).GetAwaiter().GetResult();
        if (service.ExecuteTask?.Exception is { } fault) throw fault;
    });
}
