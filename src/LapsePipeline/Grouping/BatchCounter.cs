using System.Buffers;

namespace LapsePipeline.Grouping;

/// <summary>
/// Adds a batch of policies to their cell's cohorts and exposure. Whatever follows from the
/// inception alone is done once for each day. Any number of threads may share it.
/// </summary>
internal sealed class BatchCounter(DurationClock clock, FollowUp[] followUps)
{
    private readonly ExposureRule _exposure = new(clock);

    public RiskCell NewCell() => new(Days.Month(clock.CutOff), followUps.Length);

    public void Count(PolicyBatch batch, RiskCell cell)
    {
        var rented = ArrayPool<int>.Shared.Rent(batch.Count);
        var places = rented.AsSpan(0, batch.Count);
        batch.Order(places);
        while (!places.IsEmpty)
        {
            var inception = batch.InceptionAt(places[0]);
            var ofDay = 1;
            while (ofDay < places.Length && batch.InceptionAt(places[ofDay]) == inception)
                ofDay++;

            CountDay(batch, places[..ofDay], clock.EntryOn(inception), cell);
            places = places[ofDay..];
        }

        ArrayPool<int>.Shared.Return(rented);
    }

    private void CountDay(PolicyBatch batch, ReadOnlySpan<int> places, Entry entry, RiskCell cell)
    {
        var month = cell.For(entry.Month);
        var cohort = month.CohortFor(entry.Cohort);
        Weight entered = default;
        Weight inForce = default;
        Weight leftWhileObserved = default;
        foreach (var place in places)
        {
            var policy = batch.PolicyAt(place);
            var weight = batch.WeightAt(place);
            var status = clock.StatusOf(policy);

            entered += weight;
            if (status == PolicyStatus.InForce)
                inForce += weight;
            else if (CountExit(cell, cohort, entry, policy, weight))
                leftWhileObserved += weight;

            if (!clock.HasDates)
                month.AddDuration(policy.Exit, status, (long)weight.Count);
            for (var i = 0; i < followUps.Length; i++)
                month.Followed[i] += followUps[i]
                    .Follow(policy with { Count = (long)weight.Count });
        }

        cohort.AddEntries(entry.Start, entered);
        cohort.InForce += new InForce(
            (long)inForce.Count,
            inForce.Count * entry.Duration,
            inForce.Amount
        );
        if (clock.HasDates)
            _exposure.AddDay(cell.Exposure, entry, inForce, leftWhileObserved);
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
        var kind = clock.KindOf(entry, policy.Status, policy.Exit);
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
}
