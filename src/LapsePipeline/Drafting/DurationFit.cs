using LapsePipeline.Intake.Dates;
using LapsePipeline.Intake.Evidence;
using LapsePipeline.Intake.Statuses;
using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>
/// A duration that proves itself: added to the inception, in the right unit, it brings everyone
/// with some value of a flag to the same day, and the others to earlier ones.
/// </summary>
/// <param name="End">That day.</param>
internal sealed record DurationFit(
    SampledColumn Duration,
    DurationUnit Unit,
    ExitFlag Flag,
    int End
)
{
    private const int FewestStayers = 10;
    private const double MostlyEarlier = 0.6;

    public static bool MayBeDuration(SampledColumn column) =>
        column is { IsNumbers: true, IsFull: true, Values.Count: > 2 }
        && column.Filled.Share(row => column.Numbers[row] >= 0) >= SampledColumn.NearlyAll;

    public static IEnumerable<DurationFit> In(
        ColumnSample sample,
        Reading reading,
        SampledColumn inception
    )
    {
        var free = sample.Usable.Where(reading.IsFree).ToList();
        var durations = sample.Named(reading.Given.Duration) is { IsNumbers: true } given
            ? [given]
            : free.FindAll(MayBeDuration);
        var flags = sample.Named(reading.Given.Status) is { } status
            ? [status]
            : free.FindAll(column => column.IsCategory);
        return from duration in durations
            from unit in Enum.GetValues<DurationUnit>()
            from fit in Fits(inception, duration, unit, flags)
            select fit;
    }

    private static IEnumerable<DurationFit> Fits(
        SampledColumn inception,
        SampledColumn duration,
        DurationUnit unit,
        List<SampledColumn> flags
    )
    {
        // Rounding scatters the ends over one unit, and dates without a day over a month.
        const int slackDays = 35;
        var scatter = (int)DurationReader.DaysIn(unit) + slackDays;
        var ends = Ends(inception, duration, unit);
        var lastInception = inception.FilledDays().Quantile(0.98);

        bool EndsTogether(IGrouping<string, int> value)
        {
            var rows = value.Where(row => ends[row] >= 0).ToList();
            if (rows.Count < FewestStayers)
                return false;

            var theirEnds = rows.ConvertAll(row => ends[row]);
            var beganApart = rows.Select(row => inception.Days[row]).Spread() > 2 * scatter;
            var endLast = theirEnds.Median() >= lastInception - scatter;
            return beganApart && endLast && theirEnds.Spread() <= scatter;
        }

        foreach (var column in flags.Where(column => column != duration))
        {
            var flag = ExitFlag.Where(column, value => !EndsTogether(value));
            var end = flag.Stayers.Select(row => ends[row]).Median();
            var earlier = flag.Leavers.Share(row => ends[row] < end - scatter / 2);
            if (flag.Stayers.Length > 0 && earlier >= MostlyEarlier)
                yield return new DurationFit(duration, unit, flag, end);
        }
    }

    private static int[] Ends(SampledColumn inception, SampledColumn duration, DurationUnit unit)
    {
        int EndOf(int start, double length)
        {
            var end = start + length * DurationReader.DaysIn(unit);
            return start >= 0 && end >= 0 && end < Days.Count ? (int)end : DateReader.None;
        }

        return [.. inception.Days.Zip(duration.Numbers, EndOf)];
    }
}
