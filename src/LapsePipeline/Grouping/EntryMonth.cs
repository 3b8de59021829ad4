namespace LapsePipeline.Grouping;

/// <summary>Everything counted for one entry month of one risk cell.</summary>
internal sealed class EntryMonth(int month, int followUps)
{
    public int Month { get; } = month;

    /// <summary>Most months have one or two.</summary>
    public Cohort[] Cohorts { get; private set; } = [];

    /// <summary>One for each of the tally's follow-ups.</summary>
    public FollowedPolicies[] Followed { get; } =
        followUps == 0 ? [] : new FollowedPolicies[followUps];

    /// <summary>Only for durations without dates.</summary>
    public ExactDurations? Durations { get; private set; }

    /// <summary>Those of several cells, gathered by their month, the oldest first.</summary>
    public static IEnumerable<ArraySegment<EntryMonth>> Together(IEnumerable<EntryMonth> months)
    {
        EntryMonth[] sorted = [.. months.OrderBy(month => month.Month)];
        for (int first = 0, next = 1; first < sorted.Length; next++)
        {
            if (next < sorted.Length && sorted[next].Month == sorted[first].Month)
                continue;

            yield return new ArraySegment<EntryMonth>(sorted, first, next - first);
            first = next;
        }
    }

    public void AddDuration(int days, PolicyStatus status, long count)
    {
        Durations ??= new ExactDurations();
        Durations.Add(days, status, count);
    }

    public Cohort CohortFor(CohortKey key)
    {
        foreach (var cohort in Cohorts)
        {
            if (cohort.Key == key)
                return cohort;
        }

        // In order, so that sums over them do not depend on which policy came first.
        var added = new Cohort(key);
        Cohorts = [.. Cohorts, added];
        Array.Sort(Cohorts, (a, b) => Order(a.Key).CompareTo(Order(b.Key)));
        return added;
    }

    public void Absorb(EntryMonth other)
    {
        for (var i = 0; i < Followed.Length; i++)
            Followed[i] += other.Followed[i];
        foreach (var cohort in other.Cohorts)
            CohortFor(cohort.Key).Absorb(cohort);
        if (other.Durations is not null)
            (Durations ??= new ExactDurations()).Absorb(other.Durations);
    }

    private static (int, int, int, int?) Order(CohortKey key) =>
        (key.Period, key.Horizon, key.FirstMonth, key.JoinedAfter);
}
