using System.Globalization;
using LapsePipeline.Settings;
using LapsePipeline.Store;

namespace LapsePipeline.Grouping;

/// <summary>
/// Which of one policy's dated values govern which of its months, as known at the cut-off. It is
/// filled again for each policy, by one thread.
/// </summary>
/// <remarks>
/// A value governs the months that open after its date. So none is used for the month in which it
/// was learnt, and one dated on the day of exit is never used.
/// </remarks>
internal sealed class PolicyPeriods(DurationClock clock, ExtractCalendar calendar)
{
    private const int Unknown = -1;

    private readonly List<Period> _periods = [];
    private readonly byte[] _change = new byte[32];

    /// <summary>At least one. The first opens with month 0, and may have no values.</summary>
    public int Count => _periods.Count;

    /// <summary>Whether the last has a period before it.</summary>
    public bool HasPrevious => _periods[^1].Previous != Unknown;

    /// <summary>Fill it, and then call <see cref="Divide"/>.</summary>
    public ValueHistory History { get; } = new();

    public void Read(PolicyRecord record, in Policy policy)
    {
        History.Read(record, calendar.FirstDay);
        Divide(policy);
    }

    public void Divide(in Policy policy)
    {
        var entry = clock.EntryOf(policy);
        var lastMonth = clock.LastMonthToGovern(entry, policy);
        _periods.Clear();
        _periods.Add(new Period(FirstMonth: 0, Unknown, Unknown));

        for (var date = 0; date < History.Count; date++)
        {
            // Nothing earlier could have been known of a policy that was new in its first extract.
            var isFromStart = date == 0 && calendar.IsFirstSince(policy.Inception, History.Day(0));
            Open(
                isFromStart ? policy.Inception : History.Day(date),
                date,
                date - 1,
                policy.Inception,
                entry,
                lastMonth
            );

            // Loads are dated only where they change something, and the next is a period too.
            if (!History.HasPeriods && NextLoadWithoutChange(date) is { } day)
                Open(day, date, date, policy.Inception, entry, lastMonth);
        }
    }

    /// <summary>The value that a forecast holds the policy at.</summary>
    public ReadOnlySpan<byte> LastValue(int slot, Timing timing) => Value(Count - 1, slot, timing);

    public int FirstMonthOf(int period) => _periods[period].FirstMonth;

    /// <summary>Empty if it is missing. It is valid until the next call.</summary>
    public ReadOnlySpan<byte> Value(int period, int slot, Timing timing)
    {
        var (_, current, previous) = _periods[period];
        return timing switch
        {
            Timing.AtEntry => FirstValue(slot),
            Timing.Current => ValueOn(current, slot),
            Timing.Previous => ValueOn(previous, slot),
            _ => ChangeBetween(ValueOn(previous, slot), ValueOn(current, slot)),
        };
    }

    private static double NumberIn(ReadOnlySpan<byte> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : double.NaN;

    private int? NextLoadWithoutChange(int date)
    {
        var next = calendar.After(History.Day(date));
        return date + 1 < History.Count && History.Day(date + 1) <= next ? null : next;
    }

    private void Open(int day, int current, int previous, int inception, Entry entry, int lastMonth)
    {
        var isAtInception = day <= inception;
        if (!isAtInception && day > clock.CutOff)
            return;

        var month = isAtInception ? 0 : clock.FirstMonthAfter(entry, day);
        if (month > lastMonth)
            return;

        if (_periods[^1].FirstMonth == month)
            _periods.RemoveAt(Count - 1);
        _periods.Add(new Period(month, current, previous));
    }

    private ReadOnlySpan<byte> ValueOn(int date, int slot) =>
        date == Unknown ? [] : History.Value(date, slot);

    private ReadOnlySpan<byte> FirstValue(int slot)
    {
        for (var date = 0; date < History.Count; date++)
        {
            if (History.IsKept(date, slot))
                return History.Value(date, slot);
        }

        return [];
    }

    private ReadOnlySpan<byte> ChangeBetween(ReadOnlySpan<byte> before, ReadOnlySpan<byte> now)
    {
        var change = before.IsEmpty ? double.NaN : NumberIn(now) / NumberIn(before) - 1;
        return double.IsFinite(change) && change.TryFormat(_change, out var length, "R")
            ? _change.AsSpan(0, length)
            : [];
    }

    /// <param name="Current">The place of its date in the history.</param>
    /// <param name="Previous">That of the period before.</param>
    private readonly record struct Period(int FirstMonth, int Current, int Previous);
}
