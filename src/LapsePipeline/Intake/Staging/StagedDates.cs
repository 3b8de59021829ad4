using LapsePipeline.Intake.Dates;
using LapsePipeline.Store.Merging;

namespace LapsePipeline.Intake.Staging;

/// <summary>What a file's rows show of the day that it describes.</summary>
internal sealed class StagedDates(int today)
{
    private readonly DataEndFinder _bulk = new(today);

    // Quicker to ask than the sorted set.
    private readonly HashSet<int> _seen = [];

    /// <summary>The latest inception or exit that has happened.</summary>
    public int Latest { get; private set; }

    /// <summary>The rows' as-at dates.</summary>
    public SortedSet<int> Periods { get; } = [];

    /// <summary>The same, apart from a few strays. It is −1 for a file without any.</summary>
    public int EndOfBulk => _bulk.Find().Day;

    /// <summary>Empty if the periods are only numbered.</summary>
    public IEnumerable<int> DatedPeriods =>
        Periods.Where(period => !PeriodNumber.IsCounter(period));

    public void Add(in Policy policy, int period)
    {
        _bulk.Add(policy);

        var hasLeft = policy.Status != PolicyStatus.InForce && policy.Exit <= today;
        var latest = hasLeft ? policy.Exit : policy.Inception;
        if (latest <= today)
            Latest = Math.Max(Latest, latest);
        if (period >= 0 && _seen.Add(period))
            Periods.Add(period);
    }

    /// <summary>Whether the rows fall on dates that they share, as whole lists do.</summary>
    public bool ArePeriodsLists(long rows)
    {
        const int fewestRowsInList = 5;
        const int fewestDaysApart = 7;
        if (Periods.Count == 0)
            return true;

        var gaps = Periods.Zip(Periods.Skip(1), (earlier, later) => later - earlier);
        return !PeriodNumber.IsCounter(Periods.Min)
            && (Periods.Count == 1 || rows >= fewestRowsInList * Periods.Count)
            && gaps.All(gap => gap >= fewestDaysApart);
    }
}
