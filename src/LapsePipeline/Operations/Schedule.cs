using Cronos;
using LapsePipeline.Settings;

namespace LapsePipeline.Operations;

/// <summary>When the worker runs. A time that daylight saving skips fires just after the jump, and one that it repeats fires once.</summary>
internal sealed class Schedule(WorkerSettings settings)
{
    private readonly CronExpression _cron = Parse(settings.Schedule) ?? throw new ArgumentException("The schedule was not validated.", nameof(settings));
    private readonly TimeZoneInfo _zone = Zone(settings) ?? TimeZoneInfo.Utc;

    public static string? Problem(WorkerSettings settings)
    {
        if (Zone(settings) is null) return $"Worker.TimeZone '{settings.TimeZone}' is not known on this machine. Use a name such as Europe/London or UTC.";
        if (Parse(settings.Schedule) is not { } cron) return $"Worker.Schedule '{settings.Schedule}' is not a cron expression. \"0 2 1 * *\" means 02:00 on the 1st of each month.";
        return cron.GetNextOccurrence(DateTime.UnixEpoch) is null ? $"Worker.Schedule '{settings.Schedule}' can never fire: no such day exists." : null;
    }

    /// <summary>The date in Worker.TimeZone, which is where month ends are reckoned.</summary>
    public static DateOnly Today(WorkerSettings settings, TimeProvider clock) => DateOnly.FromDateTime(TimeZoneInfo.ConvertTime(clock.GetUtcNow(), Zone(settings) ?? TimeZoneInfo.Utc).DateTime);

    public DateTimeOffset NextAfter(DateTimeOffset time) => _cron.GetNextOccurrence(time, _zone) ?? DateTimeOffset.MaxValue;

    private static TimeZoneInfo? Zone(WorkerSettings settings) =>
        settings.TimeZone == "UTC" ? TimeZoneInfo.Utc : TimeZoneInfo.TryFindSystemTimeZoneById(settings.TimeZone, out var zone) ? zone : null;

    private static CronExpression? Parse(string text) =>
        !string.IsNullOrWhiteSpace(text)
        && CronExpression.TryParse(text, text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length == 6 ? CronFormat.IncludeSeconds : CronFormat.Standard, out var cron) ? cron : null;
}
