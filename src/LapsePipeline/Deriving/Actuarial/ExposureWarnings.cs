using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Settings;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>Where a convention of exposure moves a segment's rates enough to matter.</summary>
internal static class ExposureWarnings
{
    // One chance in a thousand, either way.
    private const double BeyondChance = 3.3;

    private const double MaterialShareOfRate = 0.05;
    private const int FewestLapses = 5;

    // The last policy years are always thin and mostly in part, and nobody prices on them.
    private const double LeastShareOfExposure = 0.1;

    /// <summary>
    /// Other exits bunch at one end of an interval, and so are not there for half of it.
    /// </summary>
    public static IEnumerable<Warning> OtherExitsBunched(SegmentFits segment)
    {
        var everyone = segment.Everyone;
        var isHalf = segment.Book.Plan.Study.OtherExitExposure == OtherExitExposure.Half;
        if (!isHalf || !everyone.Rows.Any(row => row.OtherExits > 0))
            yield break;

        var exact = LifeTable.Of(everyone.Months, segment.Book.Intervals, OtherExitExposure.Exact);
        var bunched = exact.Rows.Zip(everyone.Rows).Where(row => AreBunched(row.First, row.Second));
        if (!bunched.Any())
            yield break;

        var (byDays, byHalf) = bunched.MaxBy(row => Shift(row.First, row.Second));
        yield return new Warning(
            "other_exits_bunched",
            $"The {byHalf.OtherExits:N0} other exits in months {byHalf.From} to {byHalf.To} count "
                + "for half of that time, but bunch at one end, as maturities do. The lapse rate "
                + $"is {byHalf.Lapses / byHalf.Exposed:0.0%} by that rule, and "
                + $"{byDays.Lapses / byDays.Exposed:0.0%} by their days. "
                + "Set Study.OtherExitExposure to Exact."
        );
    }

    /// <summary>A policy year's rate is not that of the policies that could complete it.</summary>
    public static IEnumerable<Warning> PartYears(
        SegmentFits segment,
        List<ExperienceRow> experience
    )
    {
        // Exits that are not yet reported empty the part years too, and have their own warning.
        if (segment.IncompleteMonths > 0)
            yield break;

        var material = segment.Book.Plan.Study.MaterialChange;
        var everyone = experience
            .Where(row => row is { RiskGroup: GroupedBook.Baseline, Measure: Measure.Count })
            .ToLookup(row => row.Basis);
        var exposure = everyone[ExposureConvention.PolicyYear].Sum(row => row.Exposure);
        var moved = everyone[ExposureConvention.PolicyYear]
            .Where(row => row.Exposure >= LeastShareOfExposure * exposure)
            .Join(
                everyone[ExposureConvention.CompletePolicyYear],
                row => row.Year,
                row => row.Year,
                (all, complete) => (All: all, Complete: complete)
            )
            .Where(year => IsMoved(year.All, year.Complete, material))
            .ToList();
        if (moved.Count == 0)
            yield break;

        var (withParts, whole) = moved.MaxBy(year => year.All.Exposure);
        yield return new Warning(
            "part_years",
            $"Part years move the lapse rate of policy year {whole.Year}: it is "
                + $"{withParts.LapseRate.Value:0.0%} with them and {whole.LapseRate.Value:0.0%} on "
                + "complete years. Lapses do not fall evenly within the year, or have changed of "
                + "late. For rates and A/E, use complete policy years: "
                + "complete_policy_year in the table experience."
        );
    }

    private static double Shift(LifeTableRow exact, LifeTableRow half) =>
        Math.Abs(half.Exposed / exact.Exposed - 1);

    // Exits that fall evenly within an interval have a variance of 1/12 each.
    private static bool AreBunched(LifeTableRow exact, LifeTableRow half) =>
        half.Lapses >= FewestLapses
        && Shift(exact, half) > MaterialShareOfRate
        && Math.Abs(exact.Exposed - half.Exposed) > BeyondChance * Math.Sqrt(half.OtherExits / 12);

    private static bool IsMoved(ExperienceRow all, ExperienceRow complete, double material)
    {
        var rate = all.LapseRate.Value;
        var shift = Math.Abs(rate - complete.LapseRate.Value);
        var variance = rate * Math.Max(0, 1 / complete.Exposure - 1 / all.Exposure);
        return all.Lapses >= FewestLapses
            && shift > material * complete.LapseRate.Value
            && shift > BeyondChance * Math.Sqrt(variance);
    }
}
