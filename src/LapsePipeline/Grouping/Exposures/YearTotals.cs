using System.Runtime.CompilerServices;

namespace LapsePipeline.Grouping.Exposures;

/// <summary>Years of exposure, and the lapses in them.</summary>
internal readonly record struct Exposed(Weight Years, Weight Lapses)
{
    public static Exposed ByCount(double years, double lapses) =>
        new(new Weight(years, Amount: 0, Square: 0), new Weight(lapses, Amount: 0, Square: 0));

    public static Exposed operator +(Exposed a, Exposed b) =>
        new(a.Years + b.Years, a.Lapses + b.Lapses);

    public static Exposed operator *(Exposed a, double weight) =>
        new(a.Years * weight, a.Lapses * weight);
}

/// <summary>
/// Exposure along a line of years from 0. A stretch is recorded only at its two ends, so the cost
/// of a policy does not grow with its age.
/// </summary>
internal sealed class YearTotals
{
    private Sums[] _years = [];

    /// <summary>
    /// Adds the time from 0: up to 2.25 is years 0 and 1, and a quarter of year 2. A stretch that
    /// starts later is one such less another.
    /// </summary>
    public void AddUpTo(double time, in Weight weight)
    {
        var year = (int)time;
        ref var sums = ref At(year);
        sums.Ending += weight;
        sums.Part += weight * (time - year);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddUpToYear(int year, in Weight weight) => At(year).Ending += weight;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddLapses(int year, in Weight weight) => At(year).Lapses += weight;

    public void Absorb(YearTotals other)
    {
        for (var year = other._years.Length - 1; year >= 0; year--)
        {
            ref var sums = ref At(year);
            sums.Ending += other._years[year].Ending;
            sums.Part += other._years[year].Part;
            sums.Lapses += other._years[year].Lapses;
        }
    }

    /// <summary>Each year from 0. Some may be empty.</summary>
    public Exposed[] Years()
    {
        var years = new Exposed[_years.Length];
        Weight endingLater = default;
        for (var year = years.Length - 1; year >= 0; year--)
        {
            var sums = _years[year];
            years[year] = new Exposed(endingLater + sums.Part, sums.Lapses);
            endingLater += sums.Ending;
        }

        return years;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Sums At(int year)
    {
        if (year >= _years.Length)
            Array.Resize(ref _years, year + 2);
        return ref _years[year];
    }

    /// <param name="Ending">
    /// The stretches that end in this year, less those that start in it.
    /// </param>
    /// <param name="Part">The same, times how far into the year that is.</param>
    private record struct Sums(Weight Ending, Weight Part, Weight Lapses);
}
