namespace LapsePipeline.Grouping;

/// <summary>A sum over policies: of 1, of the amount, and of the amount squared, which gives the limits of a rate by amount.</summary>
internal readonly record struct Weight(double Count, double Amount, double Square)
{
    public static Weight operator +(Weight a, Weight b) => new(a.Count + b.Count, a.Amount + b.Amount, a.Square + b.Square);

    public static Weight operator *(Weight a, double share) => new(a.Count * share, a.Amount * share, a.Square * share);
}

/// <summary>
/// A moment in a policy's life. Each policy year is cut in two by New Year's Day, so that half 2k is the start of
/// policy year k and half 2k + 1 its end, in the next calendar year.
/// </summary>
/// <param name="IntoYear">The share of the policy year that has passed.</param>
/// <param name="FirstHalf">The share of a policy year that lies before New Year.</param>
internal readonly record struct Moment(int Half, double IntoYear, double FirstHalf)
{
    /// <summary>The start of <paramref name="day"/> for a policy that began on <paramref name="start"/>.</summary>
    public static Moment At(int start, int day, double firstHalf)
    {
        var years = Days.PeriodsBetween(start, day, 12);
        return new Moment((int)years + Days.Year(day) - Days.Year(start), years - (int)years, firstHalf);
    }

    public static double FirstHalfOf(int start) => Days.PeriodsBetween(start, Days.MonthStart((Days.Month(start) / 12 + 1) * 12), 12);
}

/// <summary>One policy year of an entry period. The first and second parts fall in consecutive calendar years.</summary>
internal readonly record struct ExposedYear(int PolicyYear, Weight Exposure, Weight Lapses, Weight FirstExposure, Weight FirstLapses, Weight SecondExposure, Weight SecondLapses);

/// <summary>
/// Years of exposure by policy year and by calendar year. A policy is recorded only where its exposure ends, so its
/// cost does not grow with its age; <see cref="Years"/> adds the whole years that came before.
/// </summary>
internal sealed class Exposure(int entryMonth, int years, bool hasAmounts)
{
    private readonly int _weights = hasAmounts ? 3 : 1;
    private readonly double[] _sums = new double[2 * years * (int)Field.Count * (hasAmounts ? 3 : 1)];

    private enum Field
    {
        PolicyEnds,
        PolicyPart,
        PolicyLapses,
        EndsTimesFirst,
        EndsTimesSecond,
        CalendarPart,
        CalendarLapses,
        Count,
    }

    /// <summary>The first month of the entry period.</summary>
    public int EntryMonth { get; } = entryMonth;

    /// <summary>Exposure from inception up to a moment. A negative weight takes away the time before observation began.</summary>
    public void AddUpTo(in Moment end, in Weight weight)
    {
        Add(end.Half & ~1, Field.PolicyEnds, weight, 1);
        Add(end.Half & ~1, Field.PolicyPart, weight, end.IntoYear);
        AddCalendar(end.Half, end.FirstHalf, weight);
        Add(end.Half, Field.CalendarPart, weight, end.Half % 2 == 0 ? end.IntoYear : Math.Max(0, end.IntoYear - end.FirstHalf));
    }

    /// <summary>A lapse is exposed to the end of its policy year, and on the other basis to the end of its calendar year.</summary>
    public void AddLapse(int half, double firstHalf, in Weight weight)
    {
        Add(half & ~1, Field.PolicyLapses, weight, 1);
        Add((half & ~1) + 2, Field.PolicyEnds, weight, 1);
        Add(half, Field.CalendarLapses, weight, 1);
        AddCalendar(half + 1 + half % 2, firstHalf, weight);
    }

    public void Absorb(Exposure other)
    {
        for (var i = 0; i < _sums.Length; i++) _sums[i] += other._sums[i];
    }

    /// <summary>From the last policy year back to the first, which is 0.</summary>
    public IEnumerable<ExposedYear> Years()
    {
        Weight later = default, laterTimesFirst = default, laterTimesSecond = default;
        for (var year = years - 1; year >= 0; year--)
        {
            var (first, second) = (2 * year, 2 * year + 1);
            var secondExposure = laterTimesSecond + Get(second, Field.CalendarPart);
            laterTimesFirst += Get(second, Field.EndsTimesFirst);
            yield return new ExposedYear(
                year, later + Get(first, Field.PolicyPart), Get(first, Field.PolicyLapses),
                laterTimesFirst + Get(first, Field.CalendarPart), Get(first, Field.CalendarLapses), secondExposure, Get(second, Field.CalendarLapses));
            later += Get(first, Field.PolicyEnds);
            laterTimesFirst += Get(first, Field.EndsTimesFirst);
            laterTimesSecond += Get(second, Field.EndsTimesSecond) + Get(first, Field.EndsTimesSecond);
        }
    }

    private void AddCalendar(int half, double firstHalf, in Weight weight)
    {
        Add(half, Field.EndsTimesFirst, weight, firstHalf);
        Add(half, Field.EndsTimesSecond, weight, 1 - firstHalf);
    }

    private void Add(int half, Field field, in Weight weight, double share)
    {
        var index = (half * (int)Field.Count + (int)field) * _weights;
        _sums[index] += weight.Count * share;
        if (_weights == 1) return;
        _sums[index + 1] += weight.Amount * share;
        _sums[index + 2] += weight.Square * share;
    }

    private Weight Get(int half, Field field) => (half * (int)Field.Count + (int)field) * _weights is var index && _weights == 1
        ? new Weight(_sums[index], 0, 0)
        : new Weight(_sums[index], _sums[index + 1], _sums[index + 2]);
}
