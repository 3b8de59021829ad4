namespace LapsePipeline.Intake.Formats;

/// <summary>
/// Worker.TimeZone, in which an instant takes its day. 2020-01-30 22:00 UTC is on the 31st in
/// Johannesburg.
/// </summary>
internal sealed class DayZone
{
    private static readonly long FirstSecond = DateTimeOffset.MinValue.ToUnixTimeSeconds();
    private static readonly long LastSecond = DateTimeOffset.MaxValue.ToUnixTimeSeconds();

    private readonly TimeZoneInfo _zone;

    private DayZone(TimeZoneInfo zone)
    {
        _zone = zone;
        IsUtc = zone.BaseUtcOffset == TimeSpan.Zero && zone.GetAdjustmentRules().Length == 0;
    }

    public static DayZone Utc { get; } = new(TimeZoneInfo.Utc);

    /// <summary>By any of its names, such as Etc/UTC.</summary>
    public bool IsUtc { get; }

    /// <param name="name">A name that the settings' rules have passed.</param>
    public static DayZone Named(string name) =>
        name == "UTC" ? Utc : new DayZone(TimeZoneInfo.FindSystemTimeZoneById(name));

    /// <summary>The zone that a column states, unless Worker.TimeZone has been set.</summary>
    /// <param name="stated">Such as Africa/Johannesburg or +02:00.</param>
    public DayZone OrStated(string? stated)
    {
        if (this != Utc || stated is null)
            return this;

        if (TimeZoneInfo.TryFindSystemTimeZoneById(stated, out var named))
            return new DayZone(named);

        return DateTimeOffset.TryParse($"2000-01-01T00:00{stated}", out var example)
            ? new DayZone(TimeZoneInfo.CreateCustomTimeZone(stated, example.Offset, stated, stated))
            : this;
    }

    /// <summary>Both the seconds and the day are counted as in <see cref="UnixTime"/>.</summary>
    public long DayOf(long seconds)
    {
        // A placeholder such as 9999-12-31 23:59 UTC is no real instant, and must not be moved.
        var utcDay = UnixTime.DayOf(seconds);
        if (IsUtc || UnixTime.IsPlaceholder(utcDay))
            return utcDay;

        var inCalendar = Math.Clamp(seconds, FirstSecond, LastSecond);
        var offset = _zone.GetUtcOffset(DateTimeOffset.FromUnixTimeSeconds(inCalendar));
        return UnixTime.DayOf(seconds + (long)offset.TotalSeconds);
    }
}
