using System.Runtime.InteropServices;

namespace LapsePipeline.Grouping.Exposures;

/// <summary>How time is cut up when exposure is counted. Each step is in months.</summary>
internal sealed record Slicing
{
    /// <summary>That of the fact table.</summary>
    public static Slicing ByBothYears { get; } = new() { CalendarStep = 12 };

    /// <summary>12 or 1.</summary>
    public int PolicyStep { get; init; } = 12;

    /// <summary>12, 3 or 1. Null does not tell calendar times apart.</summary>
    public int? CalendarStep { get; init; }

    /// <summary>Likewise, for the time of entry.</summary>
    public int? EntryStep { get; init; }

    /// <summary>
    /// A day counts for its share of its calendar year, and a lapse is exposed to the end of its
    /// calendar period. Otherwise both go by the policy's own years and months.
    /// </summary>
    public bool GoesByCalendar { get; init; }

    /// <summary>
    /// A slice is complete if its policy month could be observed whole. Otherwise its policy year
    /// must be.
    /// </summary>
    public bool CompletesByMonth { get; init; }

    /// <summary>Those to whose end a lapse is exposed.</summary>
    public int PeriodsInYear => 12 / (GoesByCalendar ? CalendarStep ?? 12 : PolicyStep);
}

/// <summary>
/// A stretch of time that is counted by itself. Each part is the first month of its period.
/// </summary>
/// <param name="EntryMonth">As <see cref="Days"/> numbers them, or 0.</param>
/// <param name="PolicyMonth">From 0.</param>
/// <param name="CalendarMonth">As <see cref="Days"/> numbers them, or 0.</param>
internal readonly record struct Slice(
    short EntryMonth,
    short PolicyMonth,
    short CalendarMonth,
    bool IsComplete
)
{
    public int PolicyYear => PolicyMonth / 12 + 1;

    public int CalendarYear => Days.FirstYear + CalendarMonth / 12;

    public override int GetHashCode() =>
        (((EntryMonth << 12) + PolicyMonth) * 4093 + CalendarMonth) * 2 + (IsComplete ? 1 : 0);
}

/// <summary>Years of exposure, and the exits in them.</summary>
internal readonly record struct SliceTotals(Weight Years, Weight Lapses, Weight OtherExits)
{
    public Exposed Exposed => new(Years, Lapses);

    public static SliceTotals operator +(SliceTotals a, SliceTotals b) =>
        new(a.Years + b.Years, a.Lapses + b.Lapses, a.OtherExits + b.OtherExits);
}

internal sealed class SliceTable : Dictionary<Slice, SliceTotals>
{
    public void Include(Slice slice, in SliceTotals totals) =>
        CollectionsMarshal.GetValueRefOrAddDefault(this, slice, out _) += totals;

    public void Absorb(SliceTable other)
    {
        foreach (var (slice, totals) in other)
            Include(slice, totals);
    }
}
