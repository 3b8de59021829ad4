namespace LapsePipeline.Intake.Judging;

/// <summary>What a reading makes of every policy in a file, counted as it goes by.</summary>
/// <param name="lastDay">Today or the cut-off. A policy that ends later is in force.</param>
internal sealed class ImpliedBook(int lastDay)
{
    private const int DaysInShortestMonth = 28;
    private const int MonthsInYear = 12;

    // Past the first million rows, one run of neighbours stands for several. Its counts are then
    // estimates.
    private const int RowsCountedInFull = 1_000_000;
    private const int RowsInRun = 256;
    private const int OneRunIn = 16;

    private readonly long[] _startsByMonth = new long[Days.Month(Days.Count - 1) + 1];
    private Policy _rowBefore;
    private long _rows;

    public long Policies { get; private set; }

    public long InForce { get; private set; }

    /// <summary>Those of them that have no end date at all.</summary>
    public long WithoutEnd { get; private set; }

    /// <summary>Those that ended, or were last seen, within their first month.</summary>
    public long ShortLives { get; private set; }

    public long[] LapsesByDay { get; } = new long[Days.Count];

    public long[] LastSeenByDay { get; } = new long[Days.Count];

    /// <summary>The latest inception or exit.</summary>
    public int Latest { get; private set; }

    /// <summary>The rows that lapse and have another below them.</summary>
    public long LapsedRows { get; private set; }

    /// <summary>Those whose next row starts as they end.</summary>
    public long ContinuedBelow { get; private set; }

    /// <summary>The same for the row above, which shows how often that happens by chance.</summary>
    public long ContinuedAbove { get; private set; }

    /// <summary>The day by which that share of a count by day is reached.</summary>
    public static int Quantile(long[] byDay, double share)
    {
        var left = share * byDay.Sum();
        return Array.FindIndex(byDay, count => count > 0 && (left -= count) <= 0);
    }

    public void AddTerm(int firstDay) => _startsByMonth[Days.Month(firstDay)]++;

    /// <summary>
    /// The end of the last month in which terms still start at a quarter of the pace of the year
    /// before. Null if the rows are no terms.
    /// </summary>
    public int? EndOfStarts()
    {
        for (var month = Days.Month(lastDay); month >= MonthsInYear; month--)
        {
            var usual = _startsByMonth[(month - MonthsInYear)..month].Average();
            if (_startsByMonth[month] > usual / 4 && usual > 0)
                return Math.Min(lastDay, Days.MonthStart(month + 1) - 1);
        }

        return null;
    }

    public void AddRow(in Policy policy)
    {
        var isThinned = _rows++ >= RowsCountedInFull;
        if (isThinned && _rows / RowsInRun % OneRunIn != 0)
            return;

        var weight = isThinned ? OneRunIn : 1;
        if (_rowBefore.Status == PolicyStatus.Lapsed)
            LapsedRows += weight;
        if (Continues(_rowBefore, policy))
            ContinuedBelow += weight;
        if (Continues(policy, _rowBefore))
            ContinuedAbove += weight;

        _rowBefore = policy;
        Add(policy with { Count = weight * policy.Count });
    }

    public void Add(in Policy policy)
    {
        if (policy.Status == PolicyStatus.NeverStarted || policy.Inception > lastDay)
            return;

        Policies += policy.Count;
        Latest = Math.Max(Latest, policy.Inception);
        if (policy.Status == PolicyStatus.InForce)
            WithoutEnd += policy.Count;
        if (policy.Status == PolicyStatus.InForce || policy.Exit > lastDay)
        {
            InForce += policy.Count;
            return;
        }

        Latest = Math.Max(Latest, policy.Exit);
        if (policy.Exit - policy.Inception < DaysInShortestMonth)
            ShortLives += policy.Count;
        if (policy.Status == PolicyStatus.Lapsed)
            LapsesByDay[policy.Exit] += policy.Count;
        if (policy.Status == PolicyStatus.LastSeen)
            LastSeenByDay[policy.Exit] += policy.Count;
    }

    private static bool Continues(in Policy ended, in Policy next) =>
        ended.Status == PolicyStatus.Lapsed
        && next.Inception > ended.Inception
        && next.Inception - ended.Exit is 0 or 1;
}
