using LapsePipeline.Grouping;
using MathNet.Numerics;

namespace LapsePipeline.Fitting;

/// <summary>
/// When within a policy month a book's lapses fall: a share on the very day of the anniversary, and
/// the rest evenly. So ten days of a month may hold all of its lapses, or none.
/// </summary>
/// <param name="OnAnniversary">That share, for each month of the policy year.</param>
/// <param name="AnniversaryOpensMonth">If not, it is the month's last day.</param>
internal sealed record LapseTiming(double[] OnAnniversary, bool AnniversaryOpensMonth)
{
    private const int MonthsInYear = 12;

    // Any one day has this share of lapses that fall evenly.
    private const double EvenShare = 1 / Undated.DaysInMonth;

    // More than that counts only if chance would give so many less often than this.
    private const double Chance = 1e-4;

    public static LapseTiming Even { get; } =
        new(new double[MonthsInYear], AnniversaryOpensMonth: true);

    /// <summary>
    /// The months that show no bunching alone, as thin ones may not, are judged together.
    /// </summary>
    public static LapseTiming Of(IEnumerable<EntryMonth> months, DurationClock clock)
    {
        var byMonth = CountByMonthOfYear(months);
        var otherMonths = byMonth
            .Where(month => month.ShareBunched() is null)
            .Aggregate(default(Lapses), (sum, month) => sum + month);
        var ofOtherMonths = otherMonths.ShareBunched() ?? 0;

        var shares = Array.ConvertAll(byMonth, month => month.ShareBunched() ?? ofOtherMonths);
        return new LapseTiming(shares, AnniversaryOpensMonth: clock.HasDates && clock.Lag == 0);
    }

    /// <summary>A time in months, with its last part measured in lapses instead of days.</summary>
    public double InLapses(double months)
    {
        var whole = Math.Floor(months);
        if (months == whole)
            return months;

        var onAnniversary = OnAnniversary[(int)whole % MonthsInYear];
        var atOpening = AnniversaryOpensMonth ? onAnniversary : 0;
        return whole + atOpening + (1 - onAnniversary) * (months - whole);
    }

    private static Lapses[] CountByMonthOfYear(IEnumerable<EntryMonth> months)
    {
        var byMonth = new Lapses[MonthsInYear];
        foreach (var cohort in Cohort.In(months))
        {
            foreach (var exits in cohort.Exits)
            {
                var onAnniversary = exits.Kind.IsOnAnniversary ? exits.Count : 0;
                if (exits.AreLapses)
                    byMonth[exits.Lifetime % MonthsInYear] += new Lapses(
                        exits.Count,
                        onAnniversary
                    );
            }
        }

        return byMonth;
    }

    private readonly record struct Lapses(long All, long OnAnniversary)
    {
        public static Lapses operator +(Lapses a, Lapses b) =>
            new(a.All + b.All, a.OnAnniversary + b.OnAnniversary);

        /// <summary>
        /// Beyond what an even spread gives the day. Null if within chance of that.
        /// </summary>
        public double? ShareBunched()
        {
            if (OnAnniversary <= EvenShare * All)
                return null;

            var chanceOfSoMany = SpecialFunctions.BetaRegularized(
                OnAnniversary,
                All - OnAnniversary + 1,
                EvenShare
            );
            var share = (double)OnAnniversary / All;
            return chanceOfSoMany < Chance ? (share - EvenShare) / (1 - EvenShare) : null;
        }
    }
}
