using Microsoft.Extensions.Hosting;

namespace LapsePipeline.Worker.Service;

/// <summary>Looks for work twice a second. Polling survives clock changes, suspends and network mounts, which timers and file watchers do not.</summary>
internal sealed class LapseService(Routine routine, TimeProvider clock) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(500), clock);
        try
        {
            do routine.Step(stoppingToken);
            while (await timer.WaitForNextTickAsync(stoppingToken));
        }
        catch (OperationCanceledException) when (stoppingToken.IsCancellationRequested)
        {
            // Whatever was under way has rolled back, and is taken up again at the next start.
        }
    }
}
