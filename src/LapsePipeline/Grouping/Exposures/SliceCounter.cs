using LapsePipeline.Grouping.Counting;

namespace LapsePipeline.Grouping.Exposures;

/// <summary>
/// Adds a batch of episodes to slices of time. The policies of one starting day share their
/// anniversaries, so each is noted only where it starts and ends, and the slices between are filled
/// once for the day. Any number of threads may share it.
/// </summary>
/// <param name="mostSlices">
/// Past so many in all cells together, it calls <paramref name="tooMany"/>.
/// </param>
internal sealed class SliceCounter(
    DurationClock clock,
    Slicing slicing,
    long mostSlices = long.MaxValue,
    Action? tooMany = null
)
{
    // Less than this is what rounding leaves of no exposure.
    private const double LeastDays = 1e-6;

    private readonly Stretch[]?[] _stretchesFrom = new Stretch[clock.CutOff + 1][];
    private long _slices;

    public void Count(PolicyBatch batch, SliceTable table)
    {
        var sums = Array.Empty<Sums>();
        var slicesBefore = table.Count;
        foreach (var day in batch.ByDay())
        {
            var entry = clock.EntryOf(batch.PolicyAt(day.First));
            var stretches = _stretchesFrom[entry.Start] ??= StretchesFrom(entry.Start);
            if (sums.Length < stretches.Length)
                sums = new Sums[stretches.Length];

            var last = NoteDay(batch, day, entry, stretches, sums);
            Fill(table, entry, stretches, sums.AsSpan(0, last + 1));
        }

        if (Interlocked.Add(ref _slices, table.Count - slicesBefore) > mostSlices)
            tooMany?.Invoke();
    }

    /// <returns>The last stretch that any of the day's policies touched.</returns>
    private int NoteDay(
        PolicyBatch batch,
        EntryDay day,
        Entry entry,
        Stretch[] stretches,
        Sums[] sums
    )
    {
        var last = -1;
        void NoteExposure(in Policy policy, Episode episode, in Weight weight)
        {
            if (ExposedDays.Of(policy, episode, entry, clock) is { } days)
                last = Math.Max(last, Note(days, weight, entry.Start, stretches, sums));
        }

        // Those that are in force, and have not moved, all have the same days.
        Weight unchanged = default;
        for (var place = day.First; place < day.End; place++)
        {
            var (policy, episode) = (batch.PolicyAt(place), batch.EpisodeAt(place));
            var isWholeLife = episode is { IsFirst: true, IsLast: true };
            if (policy.Status == PolicyStatus.InForce && isWholeLife)
                unchanged += batch.WeightAt(place);
            else
                NoteExposure(policy, episode, batch.WeightAt(place));
        }

        var inForce = batch.PolicyAt(day.First) with { Status = PolicyStatus.InForce };
        if (unchanged.Count > 0)
            NoteExposure(inForce, episode: default, unchanged);
        return last;
    }

    /// <returns>The last stretch that it touched.</returns>
    private int Note(
        ExposedDays days,
        in Weight weight,
        int start,
        Stretch[] stretches,
        Sums[] sums
    )
    {
        var first = days.From == start ? 0 : StretchOf(days.From, start);
        sums[first].Ending -= weight;
        if (days.From != start)
            sums[first].Days -= weight * (days.From - stretches[first].Opens);

        var last = days.Until > clock.CutOff ? stretches.Length - 1 : StretchOf(days.Until, start);
        var isLapse = days.Ending == PolicyStatus.Lapsed;
        ref var atEnd = ref sums[last];
        atEnd.Ending += weight;
        atEnd.Days +=
            weight
            * ((isLapse ? stretches[last].PeriodCloses : days.Until) - stretches[last].Opens);

        if (isLapse)
            atEnd.Lapses += weight;
        else if (days.Ending == PolicyStatus.OtherExit)
            sums[StretchOf(days.Until - 1, start)].OtherExits += weight;
        return Math.Max(first, last);
    }

    // It leaves the sums empty for the next day.
    private void Fill(SliceTable table, Entry entry, Stretch[] stretches, Span<Sums> sums)
    {
        var entryMonth = (short)(entry.Month - entry.Month % slicing.EntryStep ?? 0);
        Weight endingLater = default;
        for (var place = sums.Length - 1; place >= 0; place--)
        {
            ref readonly var stretch = ref stretches[place];
            var days = endingLater * stretch.Length + sums[place].Days;
            endingLater += sums[place].Ending;
            if (days.Count < LeastDays && sums[place].Lapses.Count == 0)
                continue;

            var slice = new Slice(
                entryMonth,
                stretch.PolicyMonth,
                stretch.CalendarMonth,
                IsComplete(entry.Cohort, stretch.PolicyMonth)
            );
            table.Include(
                slice,
                new SliceTotals(
                    days * (1.0 / stretch.DaysInYear),
                    sums[place].Lapses,
                    sums[place].OtherExits
                )
            );
        }

        sums.Clear();
    }

    private bool IsComplete(CohortKey cohort, int policyMonth) =>
        slicing.CompletesByMonth
            ? policyMonth >= cohort.FirstMonth && policyMonth < cohort.Horizon
            : cohort.HasCompleteYear(policyMonth / 12);

    // Each boundary of either kind opens a stretch, so two on one day leave an empty one between them.
    private int StretchOf(int day, int start) =>
        Days.MonthsBetween(start, day) / slicing.PolicyStep
        + (
            slicing.CalendarStep is { } step ? Days.Month(day) / step - Days.Month(start) / step : 0
        );

    // Up to the one that holds the day after the cut-off.
    private Stretch[] StretchesFrom(int start)
    {
        var stretches = new List<Stretch>();
        var policyMonth = 0;
        var calendarMonth = Days.Month(start) - Days.Month(start) % slicing.CalendarStep ?? 0;
        for (var opens = start; opens <= clock.CutOff + 1; )
        {
            var policyCloses = Days.Anniversary(start, policyMonth + slicing.PolicyStep);
            var calendarCloses = slicing.CalendarStep is { } step
                ? Days.MonthStart(calendarMonth + step)
                : int.MaxValue;
            var closes = Math.Min(policyCloses, calendarCloses);
            var (periodOpens, periodCloses) = slicing.GoesByCalendar
                ? (Days.MonthStart(calendarMonth), calendarCloses)
                : (Days.Anniversary(start, policyMonth), policyCloses);
            var daysInYear = slicing.PeriodsInYear * (periodCloses - periodOpens);
            stretches.Add(
                new Stretch(
                    opens,
                    (short)(closes - opens),
                    periodCloses,
                    (short)daysInYear,
                    (short)policyMonth,
                    (short)calendarMonth
                )
            );

            opens = closes;
            if (policyCloses <= calendarCloses)
                policyMonth += slicing.PolicyStep;
            else
                calendarMonth += slicing.CalendarStep ?? 0;
        }

        return [.. stretches];
    }

    /// <summary>The days between two boundaries, of the policies that start on one day.</summary>
    /// <param name="PeriodCloses">The day up to which a lapse in it is exposed.</param>
    /// <param name="DaysInYear">
    /// If every period were as long as its own. So each month is a twelfth of a year.
    /// </param>
    private readonly record struct Stretch(
        int Opens,
        short Length,
        int PeriodCloses,
        short DaysInYear,
        short PolicyMonth,
        short CalendarMonth
    );

    /// <param name="Ending">Those that end in a stretch, less those that start in it.</param>
    /// <param name="Days">The same, times how far into the stretch that is.</param>
    private record struct Sums(Weight Ending, Weight Days, Weight Lapses, Weight OtherExits);
}
