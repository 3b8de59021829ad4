using LapsePipeline.Grouping;

namespace LapsePipeline.Predicting;

/// <summary>The time that a prediction covers, in one policy's own months.</summary>
/// <param name="From">How long it has been in force.</param>
/// <param name="To">
/// <paramref name="Months"/> later, give or take the days that keep an anniversary in or out.
/// </param>
internal readonly record struct MonthsAhead(double From, double To, int Months)
{
    public static MonthsAhead FromDuration(double duration, int months) =>
        new(duration, duration + months, months);

    /// <summary>
    /// After 2024-12-31, one month holds the anniversaries from 2025-01-01 to 2025-01-31.
    /// </summary>
    /// <param name="lastDay">The last on which the policy is known to have been in force.</param>
    public static MonthsAhead After(int lastDay, int months, Entry entry, DurationClock clock)
    {
        var opens = lastDay + 1;
        var closes = Days.Anniversary(opens, months);
        var byDuration = FromDuration(clock.MonthsTo(entry, opens - clock.Lag), months);
        var byDate = byDuration with { To = clock.MonthsTo(entry, closes - clock.Lag) };

        // Months differ in length, so the two may end on either side of an anniversary.
        var endAlike =
            Math.Floor(byDate.To) == Math.Floor(byDuration.To)
            && Math.Ceiling(byDate.To) == Math.Ceiling(byDuration.To);
        return endAlike ? byDuration : byDate;
    }
}
