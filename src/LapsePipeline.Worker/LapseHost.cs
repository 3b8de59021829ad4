using LapsePipeline.Settings;
using LapsePipeline.Worker.Service;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;
using Serilog;
using Serilog.Events;
using Serilog.Formatting.Compact;

namespace LapsePipeline.Worker;

/// <summary>The Generic Host that every command runs on. Only the service starts it.</summary>
internal static class LapseHost
{
    public static IHost Build(SettingsFile file, LogFormat? format, bool isService)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddOptions<LapseSettings>().Configure(file.Bind);
        builder.Services.AddSingleton<IValidateOptions<LapseSettings>, SettingsValidation>();
        builder.Services.AddSingleton(TimeProvider.System);
        builder.Services.AddSerilog((services, log) => Configure(log, services.GetRequiredService<IOptions<LapseSettings>>().Value.Logging, format, isService));
        if (isService)
        {
            // Each job reads the settings afresh, so that the worker and an operator's command always agree.
            builder.Services.AddSingleton(services => new Routine(
                () => services.GetRequiredService<IOptionsFactory<LapseSettings>>().Create(Microsoft.Extensions.Options.Options.DefaultName),
                services.GetRequiredService<TimeProvider>(), services.GetRequiredService<ILogger>()));
            builder.Services.AddHostedService<LapseService>().AddSystemd();
        }

        return builder.Build();
    }

    // At a terminal the result says it all, so plain logs show only warnings.
    private static void Configure(LoggerConfiguration log, LoggingSettings settings, LogFormat? format, bool isService)
    {
        var isJson = (format ?? settings.Format) == LogFormat.Json;
        var level = settings.Level ?? (isService || isJson ? LogDetail.Information : LogDetail.Warning);
        log.MinimumLevel.Is(Enum.Parse<LogEventLevel>(level.ToString())).MinimumLevel.Override("Microsoft", LogEventLevel.Warning);
        if (isJson) log.WriteTo.Console(new RenderedCompactJsonFormatter(), standardErrorFromLevel: LogEventLevel.Verbose);
        else log.WriteTo.Console(outputTemplate: "{Timestamp:yyyy-MM-dd HH:mm:ss} {Level:u3} {Message:l}{NewLine}", standardErrorFromLevel: LogEventLevel.Verbose, theme: Serilog.Sinks.SystemConsole.Themes.ConsoleTheme.None);
    }

    private sealed class SettingsValidation : IValidateOptions<LapseSettings>
    {
        public ValidateOptionsResult Validate(string? name, LapseSettings options) =>
            SettingsRules.Problems(options).ToList() is { Count: > 0 } problems ? ValidateOptionsResult.Fail(problems) : ValidateOptionsResult.Success;
    }
}
