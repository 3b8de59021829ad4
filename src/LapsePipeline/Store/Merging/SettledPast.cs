namespace LapsePipeline.Store.Merging;

/// <summary>
/// Counts how much of the book's settled past a file rewrites. The past is settled up to three
/// months before the book's end: later exits may still be reported, corrected or undone.
/// Every figure counts rows.
/// </summary>
/// <param name="extracts">The days on which the book was looked at.</param>
/// <param name="allSeenOn">
/// The date of the last file that had every policy in force. What happened since may still be news
/// of a policy, as when a book comes in parts.
/// </param>
internal sealed class SettledPast(int bookEnd, ExtractCalendar extracts, int allSeenOn)
{
    private const int DaysToSettle = 92;

    // A zone or a rounding can move a date by one day.
    private const int SlightMove = 1;

    private readonly Dictionary<int, ColumnChange> _columns = [];

    public int LastDay { get; } = bookEnd - DaysToSettle;

    public int AllSeenOn => allSeenOn;

    /// <summary>The last day that is settled even for a policy that later files have omitted.</summary>
    public int LastDayOfAll => allSeenOn - DaysToSettle;

    public long ExitsOfLastYear { get; private set; }

    /// <summary>Settled lapses in the whole book, whether or not the file has them.</summary>
    public long Lapses { get; private set; }

    public long OtherExits { get; private set; }

    public long Exits => Lapses + OtherExits;

    /// <summary>The rest of the book: those in force, and those that left only lately.</summary>
    public long Open { get; private set; }

    public long ExitsUndone { get; private set; }

    /// <summary>By a file that replaces the book.</summary>
    public long ExitsRemoved { get; private set; }

    public long ExitsMoved { get; private set; }

    public long LapsesReclassified { get; private set; }

    public long OtherExitsReclassified { get; private set; }

    /// <summary>Policies in force that the file says had left in the settled past.</summary>
    public long ExitsBackdated { get; private set; }

    /// <summary>Those that it says had left since then, but before they were last seen.</summary>
    public long ExitsReportedLate { get; private set; }

    public long InceptionsMoved { get; private set; }

    /// <summary>
    /// Those of <see cref="InceptionsMoved"/> with another value or amount too, which thus look
    /// like another policy.
    /// </summary>
    public long OtherPolicies { get; private set; }

    /// <summary>Of policies whose exit is settled.</summary>
    public AmountChange SettledAmounts { get; } = new();

    /// <summary>
    /// Of policies that stay in force. An amount may well vanish as its policy leaves.
    /// </summary>
    public AmountChange OpenAmounts { get; } = new();

    /// <summary>By slot, for each stored column in which any value changed.</summary>
    public IReadOnlyDictionary<int, ColumnChange> Columns => _columns;

    public void AddStored(in Policy policy)
    {
        if (policy.HasLeft && policy.Exit > bookEnd - 365)
            ExitsOfLastYear++;

        if (!IsSettled(policy))
            Open++;
        else if (policy.Status == PolicyStatus.Lapsed)
            Lapses++;
        else
            OtherExits++;
    }

    public void AddRemoved(in Policy policy)
    {
        if (IsSettled(policy))
            ExitsRemoved++;
    }

    public void AddChanged(in Policy before, in Policy after, bool hasOtherValues)
    {
        if (IsSettled(before))
            CompareSettledExit(before, after);
        else if (before.Status == PolicyStatus.InForce && HadLeftBy(after, LastDayOfAll))
            ExitsBackdated++;
        else if (before.Status == PolicyStatus.InForce && after.HasLeft && after.Exit < allSeenOn)
            ExitsReportedLate++;

        var hasOtherAmount = !double.IsNaN(before.Amount) && !before.Amount.Equals(after.Amount);
        if (hasOtherAmount && IsSettled(before))
            SettledAmounts.Add(before.Amount, after.Amount);
        else if (hasOtherAmount && !after.HasLeft)
            OpenAmounts.Add(before.Amount, after.Amount);

        if (Math.Abs(before.Inception - after.Inception) <= SlightMove)
            return;

        InceptionsMoved++;
        if (hasOtherValues || hasOtherAmount)
            OtherPolicies++;
    }

    public void AddValue(in Policy stored, int slot, ReadOnlySpan<byte> was, ReadOnlySpan<byte> now)
    {
        if (!_columns.TryGetValue(slot, out var column))
            _columns[slot] = column = new ColumnChange();
        (IsSettled(stored) ? column.Settled : column.Open).Add(was, now);
    }

    private bool IsSettled(in Policy policy) => policy.HasLeft && policy.Exit <= LastDay;

    private static bool HadLeftBy(in Policy policy, int day) =>
        policy.Status == PolicyStatus.NeverStarted
            ? policy.Inception <= day
            : policy.HasLeft && policy.Exit <= day;

    private void CompareSettledExit(in Policy before, in Policy after)
    {
        if (after.Status is PolicyStatus.InForce or PolicyStatus.LastSeen)
        {
            ExitsUndone++;
            return;
        }

        // A policy that a list omitted was dated by that list, until its true exit arrives.
        var isNowKnown = after.HasLeft && extracts.After(after.Exit) == before.Exit;
        if (isNowKnown)
            return;

        if (after.HasLeft && Math.Abs(before.Exit - after.Exit) > SlightMove)
            ExitsMoved++;
        if (before.Status == after.Status)
            return;

        if (before.Status == PolicyStatus.Lapsed)
            LapsesReclassified++;
        else
            OtherExitsReclassified++;
    }
}
