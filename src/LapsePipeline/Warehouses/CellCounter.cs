using LapsePipeline.Grouping;
using LapsePipeline.Intake;
using LapsePipeline.Intake.Dates;
using LapsePipeline.Intake.Numbers;
using LapsePipeline.Intake.Rejects;
using LapsePipeline.Intake.Statuses;
using LapsePipeline.Store.Merging;

namespace LapsePipeline.Warehouses;

/// <summary>
/// Counts a warehouse's cells into a tally, and leaves out those whose rows a load would reject.
/// </summary>
/// <param name="statuses">Null if the table has no status column.</param>
/// <param name="histories">Null unless the cells have them.</param>
internal sealed class CellCounter(
    Tally tally,
    CellHistory? histories,
    StatusWords? statuses,
    MissingValues missing,
    int today
)
{
    private readonly SortedDictionary<RejectReason, long> _rejected = [];
    private readonly int[] _codes = new int[tally.Coders.Length];
    private readonly DataEndFinder _dates = new(today);
    private UInt128 _digest;

    /// <summary>Of the table, rejected or not.</summary>
    public long Rows { get; private set; }

    /// <summary>Rows, in order of reason.</summary>
    public IReadOnlyDictionary<RejectReason, long> Rejected => _rejected;

    /// <summary>Equal for equal cells.</summary>
    public string Token => _digest.ToString("x32");

    /// <summary>Where the bulk of the inceptions and exits up to today end.</summary>
    public DataEnd FindEnd() => _dates.Find();

    public void Count(CountedCell cell)
    {
        Rows += cell.Rows;

        // A sum, so that the order in which cells arrive does not matter.
        _digest += cell.Digest();

        if (Judge(cell, out var policy) is { } problem)
        {
            CountRejected(cell, problem);
            return;
        }

        _dates.Add(AtLatestDays(cell, policy));
        if (tally.Admits(policy))
            AddToTally(cell, policy);
    }

    /// <summary>The same checks, in the same order, as for a row of a file.</summary>
    /// <param name="policy">The one that stands for the cell, if nothing is wrong.</param>
    private RejectReason? Judge(CountedCell cell, out Policy policy)
    {
        policy = default;
        if (cell.Problem is RejectReason.BadId or RejectReason.BadAsAtDate)
            return cell.Problem;

        var (inception, lapse, otherExit) = cell.Mean;
        var stated = statuses?.Meaning(cell.Status.Trim(), cell.Reason.Trim());
        if (inception < 0 && stated != PolicyStatus.NeverStarted)
            return RejectReason.BadInceptionDate;

        if (stated is null && !MayHaveNoStatus(cell))
            return RejectReason.UnknownStatus;

        var (status, exit, exitProblem) = ExitRule.Apply(stated, inception, lapse, otherExit);
        policy = new Policy(inception, exit, status, cell.Policies, cell.Amount)
        {
            EntryDate = Math.Max(0, cell.EntryDate),
        };
        RejectReason? entryProblem =
            cell.EntryDate == DateReader.Unreadable ? RejectReason.BadEntryDate : null;
        return exitProblem ?? entryProblem ?? cell.Problem;
    }

    // Where the status column gives a reason for leaving, it is blank for a policy that has not.
    private bool MayHaveNoStatus(CountedCell cell)
    {
        if (statuses is null)
            return true;

        var hasNoExit = cell.Mean is { Lapse: DateReader.None, OtherExit: DateReader.None };
        return hasNoExit && statuses.IsBlankReason(cell.Status.Trim());
    }

    private void CountRejected(CountedCell cell, RejectReason reason)
    {
        _rejected[reason] = _rejected.GetValueOrDefault(reason) + cell.Rows;

        // Rows whose count cannot be read have no policies, and count as one each.
        tally.Outcomes[(int)PolicyOutcome.Rejected] += Math.Max(cell.Rows, cell.Policies);
    }

    // Unlike its mean days, a cell's latest are days on which something happened. They lie in the
    // same months, and on the same side of today.
    private static Policy AtLatestDays(CountedCell cell, in Policy policy)
    {
        var leftOnLapseDate = policy.Exit == cell.Mean.Lapse;
        var lastExit = leftOnLapseDate ? cell.Latest.Lapse : cell.Latest.OtherExit;
        return policy with
        {
            Inception = cell.Latest.Inception,
            Exit = lastExit >= 0 ? lastExit : policy.Exit,
        };
    }

    private void AddToTally(CountedCell cell, in Policy policy)
    {
        tally.WithoutAmount += cell.WithoutAmount;
        if (histories is not null)
        {
            histories.Count(cell, policy, Plain);
            return;
        }

        for (var i = 0; i < _codes.Length; i++)
            _codes[i] = tally.Coders[i].Code(Plain(cell.Values[i]));

        tally.Add(tally.CellFor(_codes), policy, squares: cell.Squares);
    }

    // A value as a load would have stored it: " 30.0" is "30", and "NA" is empty.
    private string Plain(string value)
    {
        var trimmed = value.Trim();
        if (missing.Contains(trimmed))
            return "";

        var isNumber = NumberReader.Parse(trimmed) is not null;
        return isNumber ? NumberReader.WithoutZeroFraction(trimmed).ToString() : trimmed;
    }
}
