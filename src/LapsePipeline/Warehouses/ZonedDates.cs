using LapsePipeline.Intake.Dates;

namespace LapsePipeline.Warehouses;

/// <summary>
/// Gives a timestamp with a zone its day in Worker.TimeZone, as a file's is given it.
/// </summary>
internal sealed class ZonedDates(Warehouse sql, string timeZone)
{
    private const string Utc = "UTC";
    private const int EndOfTime = 9999;

    /// <summary>As <see cref="Warehouse.DateDigits"/>, for any typed date.</summary>
    public string Digits(WarehouseColumn column)
    {
        if (column.Zone is null)
            return sql.DateDigits(column, zone: null);

        var inUtc = sql.DateDigits(column, Utc);
        if (timeZone == Utc)
            return inUtc;

        // A placeholder such as 9999-12-31 23:59 UTC is no real instant, and must not be moved.
        var placeholders = string.Join(", ", Placeholders());
        var isPlaceholder = $"{inUtc} IN ({placeholders}) OR {inUtc} >= {EndOfTime}0101";
        return sql.Choose(isPlaceholder, inUtc, sql.DateDigits(column, NameForServer()));
    }

    /// <summary>
    /// Null unless the warehouse shows a column in another zone than UTC, while the settings have
    /// none. Its midnights would then fall on the day before, anywhere east of Greenwich.
    /// </summary>
    public Warning? Doubt(IEnumerable<WarehouseColumn> dates)
    {
        var elsewhere = dates.FirstOrDefault(column => column.Zone is { } zone && !IsUtc(zone));
        if (timeZone != Utc || elsewhere is null)
            return null;

        var message =
            $"{sql.Name} shows column '{elsewhere.Name}' in the zone {elsewhere.Zone}, but its "
            + "days were taken in UTC, so some may be a day out. Set Worker.TimeZone to the "
            + "business's zone, or to Etc/UTC if that is meant.";
        return new Warning("time_zone_differs", message);
    }

    private static bool IsUtc(string name) =>
        TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone)
        && zone.BaseUtcOffset == TimeSpan.Zero
        && zone.GetAdjustmentRules().Length == 0;

    // PostgreSQL would take these four for abbreviations, which have no summer time.
    private string NameForServer() =>
        timeZone switch
        {
            "CET" or "MET" => "Europe/Brussels",
            "EET" => "Europe/Athens",
            "WET" => "Europe/Lisbon",
            _ => timeZone,
        };

    // All that come before the end of time lie at the turn of a year.
    private static IEnumerable<int> Placeholders()
    {
        (int Month, int Day)[] turnOfYear = [(1, 1), (12, 30), (12, 31)];
        return from year in Enumerable.Range(1, EndOfTime - 1)
            from date in turnOfYear
            where PlaceholderDates.Contains(year, date.Month, date.Day)
            select year * 10_000 + date.Month * 100 + date.Day;
    }
}
