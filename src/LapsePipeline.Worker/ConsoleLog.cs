using LapsePipeline.Settings;
using LapsePipeline.Worker.Terminal;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting.Compact;
using Serilog.Formatting.Display;

namespace LapsePipeline.Worker;

/// <summary>The log. All of it goes to standard error, as standard output is the result.</summary>
internal static class ConsoleLog
{
    private const string TextTemplate =
        "{Timestamp:yyyy-MM-dd HH:mm:ss} {Level:u3} {Message:l}{NewLine}";

    public static Logger Create(LogFormat format, LogDetail? statedDetail, bool isService)
    {
        var log = new LoggerConfiguration();
        var detail = statedDetail ?? UsualDetail(format, isService);
        log.MinimumLevel.Is(Enum.Parse<LogEventLevel>(detail.ToString()));
        log.MinimumLevel.Override("Microsoft", LogEventLevel.Warning);

        if (format == LogFormat.Json)
            WriteJson(log);
        else
            WriteText(log);

        return log.CreateLogger();
    }

    // At a terminal the result says it all, so plain logs show only warnings.
    private static LogDetail UsualDetail(LogFormat format, bool isService) =>
        isService || format == LogFormat.Json ? LogDetail.Information : LogDetail.Warning;

    private static void WriteJson(LoggerConfiguration log) =>
        log.WriteTo.Console(
            new PrintableLog(new RenderedCompactJsonFormatter(), PrintableJson.Of),
            standardErrorFromLevel: LogEventLevel.Verbose
        );

    private static void WriteText(LoggerConfiguration log) =>
        log.WriteTo.Console(
            new PrintableLog(new MessageTemplateTextFormatter(TextTemplate), Figures.Printable),
            standardErrorFromLevel: LogEventLevel.Verbose
        );
}
