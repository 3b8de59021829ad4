using Cronos;

namespace LapsePipeline.Foundations;

/// <summary>
/// When the worker runs. A time that daylight saving skips fires just after the jump, and one that
/// it repeats fires once.
/// </summary>
internal sealed class Schedule(string expression, string timeZone)
{
    private const int FieldsWithSeconds = 6;

    private readonly CronExpression _cron = Parse(expression)
        ?? throw new ArgumentException("The schedule was not validated.", nameof(expression));

    private readonly TimeZoneInfo _zone = ZoneOrUtc(timeZone);

    public static string? Problem(string expression, string timeZone)
    {
        if (Zone(timeZone) is null)
        {
            return $"Worker.TimeZone '{timeZone}' is not known on this machine. "
                + "Use a name such as Europe/London or UTC.";
        }

        if (Parse(expression) is not { } cron)
        {
            return $"Worker.Schedule '{expression}' is not a cron expression. "
                + "\"0 2 1 * *\" means 02:00 on the 1st of each month.";
        }

        if (cron.GetNextOccurrence(DateTime.UnixEpoch) is null)
            return $"Worker.Schedule '{expression}' can never fire: no such day exists.";
        return null;
    }

    /// <summary>The date in the time zone, which is where month ends are reckoned.</summary>
    public static DateOnly Today(string timeZone, TimeProvider clock)
    {
        var localTime = TimeZoneInfo.ConvertTime(clock.GetUtcNow(), ZoneOrUtc(timeZone));
        return DateOnly.FromDateTime(localTime.DateTime);
    }

    public DateTimeOffset NextAfter(DateTimeOffset time) =>
        _cron.GetNextOccurrence(time, _zone) ?? DateTimeOffset.MaxValue;

    /// <summary>
    /// Null unless the expression names both days of the month and days of the week, and some month has
    /// no day that is both. Unix cron would fire on either.
    /// </summary>
    public Warning? SkippedMonths(DateTimeOffset now)
    {
        var fields = expression.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var namesBoth = fields is [.., not ("*" or "?"), _, not ("*" or "?")];
        if (!namesBoth || Parse(string.Join(' ', [.. fields[..^1], "*"])) is not { } onAnyWeekday)
            return null;

        DateTimeOffset FirstFrom(CronExpression cron, DateTimeOffset month) =>
            cron.GetNextOccurrence(month, TimeZoneInfo.Utc, inclusive: true)
            ?? DateTimeOffset.MaxValue;
        bool IsSkipped(DateTimeOffset month) =>
            FirstFrom(onAnyWeekday, month) < month.AddMonths(1)
            && FirstFrom(_cron, month) >= month.AddMonths(1);

        var thisMonth = new DateTimeOffset(now.Year, now.Month, 1, 0, 0, 0, TimeSpan.Zero);
        var skipped = Enumerable.Range(1, 12).Select(thisMonth.AddMonths).Count(IsSkipped);
        return skipped == 0
            ? null
            : new Warning(
                "schedule_skips_months",
                $"Worker.Schedule '{expression}' fires only when both the day of the month "
                    + "and the day of the week match, unlike Unix cron. "
                    + $"So {skipped} of the next 12 months have no run. Put * for one of them."
            );
    }

    private static TimeZoneInfo ZoneOrUtc(string name) => Zone(name) ?? TimeZoneInfo.Utc;

    private static TimeZoneInfo? Zone(string name)
    {
        if (name == "UTC")
            return TimeZoneInfo.Utc;
        return TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone) ? zone : null;
    }

    private static CronExpression? Parse(string text)
    {
        if (string.IsNullOrWhiteSpace(text))
            return null;

        var fields = text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length;
        var format = fields == FieldsWithSeconds ? CronFormat.IncludeSeconds : CronFormat.Standard;
        return CronExpression.TryParse(text, format, out var cron) ? cron : null;
    }
}
