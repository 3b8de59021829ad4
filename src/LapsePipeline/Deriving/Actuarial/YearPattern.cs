using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>When in one policy year its lapses are expected to fall, and how many.</summary>
internal sealed class YearPattern
{
    private const int Months = 12;
    private const double SmallRate = 0.001;

    // The share of those that start the year that has lapsed by the end of 0, 1, … 12 months.
    private readonly double[] _lapsed = new double[Months + 1];

    private YearPattern(Func<int, double> lapsedAfter)
    {
        for (var months = 1; months <= Months; months++)
            _lapsed[months] = lapsedAfter(months);
    }

    /// <summary>
    /// For a year in which the model expects no lapses, and so cannot say when they fall.
    /// </summary>
    public static YearPattern Even { get; } = new(months => SmallRate * months / Months);

    public double Rate => _lapsed[Months];

    /// <param name="year">The first is 0.</param>
    public static YearPattern Of(SurvivalCurve curve, int year)
    {
        // A curve has no hazard where it is so steep that nobody is left.
        double LapsedAfter(int months) =>
            curve.CumulativeHazard(Months * year, Months * year + months) is { } hazard
                ? 1 - Math.Exp(-hazard)
                : 1;

        return new YearPattern(LapsedAfter);
    }

    /// <summary>
    /// A table of yearly rates does not say when in the year they fall, so the book's own timing is
    /// taken. Failing that they are spread evenly.
    /// </summary>
    public static YearPattern Of(ReferenceTable table, int year, YearPattern? timing)
    {
        var opens = Months * year;
        if (table.Rates.Any(row => row.From > opens && row.From < opens + Months))
            return new YearPattern(months => table.Rate(opens, opens + months));

        var rate = table.Rate(opens, opens + Months);
        return timing is { Rate: > 0 }
            ? new YearPattern(months => rate * timing._lapsed[months] / timing.Rate)
            : new YearPattern(months => rate * months / Months);
    }

    /// <summary>The chance of lapse between two times, in months from 0 to 12.</summary>
    public double Between(double from, double to)
    {
        var lapsedBefore = LapsedBy(from);
        return lapsedBefore < 1 ? (LapsedBy(to) - lapsedBefore) / (1 - lapsedBefore) : 0;
    }

    private double LapsedBy(double time)
    {
        var month = Math.Min((int)time, Months - 1);
        return double.Lerp(_lapsed[month], _lapsed[month + 1], time - month);
    }
}
