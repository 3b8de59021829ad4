namespace LapsePipeline.Grouping;

/// <summary>The policies in force at the end of day Since, followed for whole months.</summary>
internal sealed record FollowUp(int Since, int Months)
{
    /// <summary>The last day of the last month followed.</summary>
    public int Until { get; } = Days.Anniversary(Since + 1, Months) - 1;

    /// <summary>
    /// From the end of one day to the end of another, for so many months at most.
    /// </summary>
    public static FollowUp Between(DateOnly since, DateOnly until, int mostMonths)
    {
        var months = until > since ? Days.MonthsBetween(Days.Of(since) + 1, Days.Of(until) + 1) : 0;
        return new FollowUp(Days.Of(since), Math.Min(months, mostMonths));
    }

    public FollowedPolicies Follow(in Policy policy)
    {
        var hadLeft = policy.Status != PolicyStatus.InForce && policy.Exit <= Since;
        if (policy.Inception > Since || policy.EntryDate > Since + 1 || hadLeft)
            return default;

        var lapses = policy.Status == PolicyStatus.Lapsed && policy.Exit <= Until;
        return new FollowedPolicies(policy.Count, lapses ? policy.Count : 0);
    }
}

/// <summary>The policies in force when a follow-up began, and those that lapsed in it.</summary>
internal readonly record struct FollowedPolicies(long Policies, long Lapses)
{
    public double? Rate => Policies > 0 ? (double)Lapses / Policies : null;

    public static FollowedPolicies operator +(FollowedPolicies a, FollowedPolicies b) =>
        new(a.Policies + b.Policies, a.Lapses + b.Lapses);

    /// <param name="followUp">Its place among the tally's follow-ups.</param>
    public static FollowedPolicies Among(IEnumerable<EntryMonth> months, int followUp) =>
        months.Aggregate(default(FollowedPolicies), (sum, month) => sum + month.Followed[followUp]);
}
