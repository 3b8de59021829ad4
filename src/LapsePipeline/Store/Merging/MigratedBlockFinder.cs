namespace LapsePipeline.Store.Merging;

/// <param name="FirstSeen">The as-at date of the load that brought it.</param>
/// <param name="Leavers">Those of its policies that had left before they arrived.</param>
/// <param name="Due">
/// How many would have, to go by the book's own policies of the same years.
/// </param>
internal sealed record BlockWithoutLeavers(int FirstSeen, long Policies, long Leavers, double Due);

/// <summary>
/// Finds old policies that a later load brought without those that had left, as a migration does.
/// Counted from inception, they make the early years look better than they were.
/// </summary>
internal sealed class MigratedBlockFinder(int firstDay)
{
    // A policy that is reported a few months late is no sign of anything.
    private const int DaysUntilOld = 365;

    // Leavers are missing if a tenth at most of five or more that were due are there.
    private const double FewestDue = 5;
    private const double MostFoundShare = 0.1;

    // The last months' exits may arrive with the block.
    private const int DaysOfRecentExits = 62;

    private const int Years = Days.LastYear - Days.FirstYear + 1;

    // Of the policies seen from the start: by year of inception, and then also by year of exit.
    private readonly long[] _began = new long[Years];
    private readonly long[]?[] _left = new long[]?[Years];
    private readonly Dictionary<int, Arrivals> _byFirstSeen = [];

    public void Add(in Policy policy, ReadOnlySpan<byte> history)
    {
        if (
            policy.Status == PolicyStatus.NeverStarted
            || policy.EntryDate > 0
            || ValueHistory.IsOfPeriods(history)
        )
            return;

        var year = YearOf(policy.Inception);
        var hasLeft = policy.Status is PolicyStatus.Lapsed or PolicyStatus.OtherExit;
        var firstSeen = ValueHistory.FirstDayOf(history) ?? firstDay;
        if (firstSeen <= firstDay || firstSeen - policy.Inception < DaysUntilOld)
        {
            _began[year] += policy.Count;
            if (hasLeft)
                (_left[year] ??= new long[Years])[YearOf(policy.Exit)] += policy.Count;
            return;
        }

        if (!_byFirstSeen.TryGetValue(firstSeen, out var arrivals))
            _byFirstSeen[firstSeen] = arrivals = new Arrivals();
        arrivals.Began[year] += policy.Count;
        if (hasLeft && policy.Exit < firstSeen - DaysOfRecentExits)
            arrivals.Leavers += policy.Count;
    }

    /// <summary>The one that lacks most. Null for most books.</summary>
    public BlockWithoutLeavers? Find() =>
        _byFirstSeen
            .Select(pair => Describe(pair.Key, pair.Value))
            .Where(block => block.Due >= FewestDue && block.Leavers <= MostFoundShare * block.Due)
            .MaxBy(block => block.Due);

    private static int YearOf(int day) => Days.Year(day) - Days.FirstYear;

    private BlockWithoutLeavers Describe(int firstSeen, Arrivals arrivals)
    {
        double ShareLeft(int year) =>
            (_left[year]?.Take(YearOf(firstSeen) + 1).Sum() ?? 0) / Math.Max(1.0, _began[year]);

        var due = arrivals.Began.Select((policies, year) => policies * ShareLeft(year)).Sum();
        return new BlockWithoutLeavers(firstSeen, arrivals.Began.Sum(), arrivals.Leavers, due);
    }

    private sealed class Arrivals
    {
        public long[] Began { get; } = new long[Years];

        public long Leavers { get; set; }
    }
}
