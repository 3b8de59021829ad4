using LapsePipeline.Deriving.Basis;
using LapsePipeline.Fitting;
using LapsePipeline.Settings;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Projection;

/// <summary>
/// What becomes of a policy in one year of a projection, as shares of one at the start.
/// </summary>
/// <param name="InForce">At the end of the year.</param>
/// <param name="TimeInForce">During it, in years.</param>
internal readonly record struct ProjectedYear(
    double InForce,
    double Lapses,
    double OtherExits,
    double TimeInForce
);

/// <summary>
/// Runs policies off on yearly rates. A year of the projection takes the rest of a policy's current
/// policy year and the start of its next, each for the share of a year's lapses that the book has in
/// those months. So a renewal is met once a year, at the rate of the policy year that it is in.
/// </summary>
internal sealed class RunOff
{
    private const int Months = 12;

    // A rate of 1 has no finite hazard. This one leaves nobody, and can be multiplied by 0.
    private const double HighestHazard = 1e6;

    private readonly ProjectionSettings _settings;
    private readonly LapseTiming _timing;
    private readonly double[] _shareBeforeMonth;
    private readonly double _otherExitHazard;

    /// <param name="monthly">The life table of everyone in the segment, by single months.</param>
    public RunOff(StudySettings study, IReadOnlyList<LifeTableRow> monthly, LapseTiming timing)
    {
        _settings = study.Projection ?? new ProjectionSettings();
        _timing = timing;
        _shareBeforeMonth = SharesBeforeEachMonth(monthly);
        _otherExitHazard = _settings.OtherExitRate is { } stated
            ? HazardOf(stated)
            : Months * OtherExits.PerMonth(monthly);
    }

    public int Years => _settings.Years;

    /// <summary>The yearly chance of another exit, if there were no lapses.</summary>
    public double OtherExitRate => 1 - Math.Exp(-_otherExitHazard);

    /// <summary>The yearly hazards of some yearly rates.</summary>
    public static YearlyRates HazardsOf(YearlyRates rates) => rates.Select(HazardOf);

    /// <summary>Today's value of 1 at the end of a year of the projection, the first being 1.</summary>
    public double Discount(int year) => Math.Pow(1 + _settings.DiscountRate, -year);

    /// <summary>Each year ahead, for a policy that has been in force for some months.</summary>
    /// <param name="levels">
    /// What multiplies the lapse hazard in each year ahead, if anything does.
    /// </param>
    public IEnumerable<ProjectedYear> Of(
        double duration,
        YearlyRates hazards,
        double[]? levels = null
    )
    {
        var policyYear = (int)duration / Months;
        var sharePast = ShareBefore(_timing.InLapses(duration) - Months * policyYear);

        var inForce = 1.0;
        for (var year = policyYear; year < policyYear + Years; year++)
        {
            var lapseHazard =
                double.Lerp(hazards.In(year), hazards.In(year + 1), sharePast)
                * (levels?[year - policyYear] ?? 1);
            var hazard = lapseHazard + _otherExitHazard;
            var leaving = -inForce * double.ExpM1(-hazard);
            var timeInForce = hazard > 0 ? leaving / hazard : inForce;

            inForce -= leaving;
            yield return new ProjectedYear(
                inForce,
                lapseHazard * timeInForce,
                _otherExitHazard * timeInForce,
                timeInForce
            );
        }
    }

    private static double HazardOf(double rate) => Math.Min(HighestHazard, -double.LogP1(-rate));

    // Pooled over policy years. Each month has half a lapse added, so that a thin book's are even.
    private static double[] SharesBeforeEachMonth(IReadOnlyList<LifeTableRow> monthly)
    {
        var overall = monthly.Sum(row => row.Lapses) / monthly.Sum(row => row.Exposed);
        var byMonth = monthly.ToLookup(row => (int)row.From % Months);
        double RateIn(int month) =>
            overall > 0
                ? (byMonth[month].Sum(row => row.Lapses) + 0.5)
                    / (byMonth[month].Sum(row => row.Exposed) + 0.5 / overall)
                : 1;

        var sums = new double[Months + 1];
        for (var month = 0; month < Months; month++)
            sums[month + 1] = sums[month] + RateIn(month);
        return Array.ConvertAll(sums, sum => sum / sums[Months]);
    }

    private double ShareBefore(double timeInYear)
    {
        var month = Math.Min((int)timeInYear, Months - 1);
        return double.Lerp(
            _shareBeforeMonth[month],
            _shareBeforeMonth[month + 1],
            timeInYear - month
        );
    }
}
