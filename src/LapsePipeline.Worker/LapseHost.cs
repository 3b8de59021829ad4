using LapsePipeline.Settings;
using LapsePipeline.Worker.Service;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Serilog;

namespace LapsePipeline.Worker;

/// <summary>
/// The Generic Host that the service runs on. Other commands start sooner without.
/// </summary>
internal static class LapseHost
{
    /// <param name="readSettings">
    /// Each job reads the settings afresh, so that the worker and an operator's command always
    /// agree.
    /// </param>
    public static IHost Build(Func<LapseSettings> readSettings, TimeProvider clock, ILogger log)
    {
        var builder = Host.CreateEmptyApplicationBuilder(
            new HostApplicationBuilderSettings { ContentRootPath = AppContext.BaseDirectory }
        );

        builder.Services.AddSingleton(clock);
        builder.Services.AddSerilog(log);
        builder.Services.AddSingleton(_ => Routine.Create(readSettings, clock, log));
        builder.Services.AddHostedService<LapseService>();
        builder.Services.AddSystemd();
        return builder.Build();
    }
}
