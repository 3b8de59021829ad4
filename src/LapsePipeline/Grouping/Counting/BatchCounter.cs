using LapsePipeline.Grouping.Exposures;

namespace LapsePipeline.Grouping.Counting;

/// <summary>
/// Adds a batch of episodes to their cell's cohorts and exposure. Whatever follows from the entry
/// alone is done once for each day. Any number of threads may share it.
/// </summary>
internal sealed class BatchCounter(DurationClock clock, FollowUp[] followUps, bool hasMoves)
{
    private readonly ExposureRule _exposure = new(clock);

    /// <summary>Whether any factor can change.</summary>
    public bool HasMoves => hasMoves;

    /// <summary>Null for durations without dates.</summary>
    public SliceCounter? Slicer { get; init; } =
        clock.HasDates ? new(clock, Slicing.ByBothYears) : null;

    /// <summary>False for a query, which needs the slices alone.</summary>
    public bool CountsCohorts { get; init; } = true;

    public RiskCell NewCell() => new(Days.Month(clock.CutOff), followUps.Length);

    public void Count(PolicyBatch batch, RiskCell cell)
    {
        foreach (var day in batch.ByDay())
            CountDay(batch, day, cell);
    }

    private void CountDay(PolicyBatch batch, EntryDay day, RiskCell cell)
    {
        var entry = clock.EntryOf(batch.PolicyAt(day.First));
        var month = cell.For(entry.Month);
        var cohort = month.CohortFor(entry.Cohort);
        var episodes = 0L;
        Weight entered = default;
        Weight enteredExposed = default;
        Weight inForce = default;

        for (var place = day.First; place < day.End; place++)
        {
            var policy = batch.PolicyAt(place);
            var episode = batch.EpisodeAt(place);
            var weight = batch.WeightAt(place);
            var status = clock.StatusOf(policy);

            // A policy that left before it was observed has a single episode.
            var isExposed = true;
            if (!episode.IsLast)
                CountMove(cell, cohort, entry, episode.MovesAt, weight);
            else if (status == PolicyStatus.InForce)
                inForce += weight;
            else
                isExposed = CountExit(cell, cohort, entry, policy, weight);

            episodes += (long)weight.Count;
            if (episode.IsFirst)
                entered += weight;
            else
                CountMove(cell, cohort, entry, episode.From, weight * -1);
            if (episode.IsFirst && isExposed)
                enteredExposed += weight;

            if (!clock.HasDates && episode.IsLast)
                month.AddDuration(policy.Exit, status, (long)weight.Count);
            if (followUps.Length > 0)
                Follow(month, entry, policy with { Count = (long)weight.Count }, episode);
        }

        cohort.AddEpisodes(entry, episodes, entered);
        cohort.InForce += new InForce(
            (long)inForce.Count,
            inForce.Count * entry.Duration,
            inForce.Amount
        );
        if (clock.HasDates)
            _exposure.AddDay(cell.Exposure, entry, enteredExposed, inForce);
    }

    /// <returns>Whether it was exposed at all.</returns>
    private bool CountExit(
        RiskCell cell,
        Cohort cohort,
        Entry entry,
        in Policy policy,
        in Weight weight
    )
    {
        var kind = clock.WhenAndHowLeft(entry, policy.Status, policy.Exit);
        var isLapse = policy.Status == PolicyStatus.Lapsed;
        var months = isLapse ? 0 : clock.MonthsTo(entry, policy.Exit);
        cohort.AddExits(new Exits(kind, new ExitSums(weight, weight.Count * months)));
        if (!clock.HasDates || kind.IsBeforeObservation)
            return false;

        if (isLapse)
            _exposure.AddLapse(cell.Exposure, entry, kind.Lifetime, policy.Exit, weight);
        else
            _exposure.AddOtherExit(cell.Exposure, entry, policy.Exit, weight);
        return true;
    }

    /// <param name="away">Negative for policies that come to this cell.</param>
    private void CountMove(RiskCell cell, Cohort cohort, Entry entry, int month, in Weight away)
    {
        var opening = clock.Opening(entry, month);
        var periodBefore =
            opening > clock.CutOff ? 0 : Math.Min(entry.Cohort.Period, clock.PeriodOf(opening) + 1);
        cohort.AddMoves(new Moves(month, periodBefore, away));
        if (clock.HasDates)
            _exposure.AddMove(cell.Exposure, entry, month, away);
    }

    // A policy is followed at the levels that it was known to have when the follow-up began.
    private void Follow(EntryMonth month, Entry entry, in Policy policy, Episode episode)
    {
        for (var i = 0; i < followUps.Length; i++)
        {
            var followed = followUps[i].Follow(policy);
            if (
                followed.Policies > 0
                && (
                    episode == default
                    || episode.Holds(clock.FirstMonthAfter(entry, followUps[i].Since))
                )
            )
                month.Followed[i] += followed;
        }
    }
}
