using System.Buffers.Binary;
using System.Text;
using LapsePipeline.Intake.Dates;
using LapsePipeline.Intake.Judging;
using LapsePipeline.Store;
using LapsePipeline.Store.Sorting;

namespace LapsePipeline.Intake.Staging;

/// <summary>
/// Folds a row for each policy and period into one record. The first period says when the policy
/// began and what it was like then, and the last says what became of it. Every period
/// keeps its values, with their date.
/// </summary>
/// <param name="periods">Every one in the file, in order.</param>
/// <param name="exitOfOmitted">
/// What becomes of a policy whose rows stop before the last, if anything.
/// </param>
/// <param name="hasDurations">
/// Then a period that has only a number opens where the last one ended.
/// </param>
/// <param name="onConflict">
/// Told the line, id and rival line where a last period's rows disagree. If null, the last wins.
/// </param>
internal sealed class PeriodMerger(
    int[] periods,
    PolicyStatus? exitOfOmitted,
    bool hasDurations,
    Action<uint, string, uint>? onConflict
)
{
    /// <summary>A staged key ends in its period, big-endian, so that it sorts by it.</summary>
    public const int PeriodBytes = sizeof(int);

    private readonly byte[] _first = new byte[PolicyRecord.MaxLength];
    private readonly byte[] _last = new byte[PolicyRecord.MaxLength];
    private readonly PolicyRecord.Builder _folded = new();
    private readonly ValueHistory _history = new();

    // A file whose rows share one date is an extract of that day, and its load dates it.
    private readonly bool _isOneExtract = periods is [var only] && !PeriodNumber.IsCounter(only);

    // Of the last usable row: its period, the day that it was dated, and the end of its duration.
    private (int Period, int Day, int End) _previous;

    // The line of another row for the last period, if it gives the policy a different end.
    private uint? _rivalLine;

    /// <summary>Is told of each policy, if the reading is to be checked.</summary>
    public ImpliedBook? Implied { get; init; }

    /// <summary>The usable rows that were folded into another.</summary>
    public long Repeats { get; private set; }

    /// <summary>The policies whose rows stop before the file's last as-at date.</summary>
    public long Omitted { get; private set; }

    /// <param name="period">Negative if it cannot be read. Such a row might be the last.</param>
    public static void WritePeriod(Span<byte> key, int period) =>
        BinaryPrimitives.WriteInt32BigEndian(key, period < 0 ? int.MaxValue : period);

    public void Fold(SortedRecords rows, RecordSorter policies)
    {
        while (rows.HasCurrent)
        {
            var usableRows = TakePolicy(rows);
            var last = new PolicyRecord(_last);
            _folded.Start(last.Stamp);
            _folded.AddId(IdOf(last));

            // Without a last row to go by, nothing is known of what became of the policy.
            if (last.IsSetAside)
            {
                Repeats += usableRows;
                policies.Add(_folded.FinishAsSetAside());
                continue;
            }

            Repeats += usableRows - 1;
            if (_rivalLine is { } rivalLine && onConflict is not null)
            {
                onConflict(last.Stamp, Encoding.UTF8.GetString(IdOf(last)), rivalLine);
                policies.Add(_folded.FinishAsSetAside());
                continue;
            }

            var folded = Folded(new PolicyRecord(_first), last);
            Implied?.Add(folded.Read(out _));
            policies.Add(folded);
        }
    }

    private static ReadOnlySpan<byte> IdOf(PolicyRecord row) => row.Id[..^PeriodBytes];

    private static int PeriodOf(PolicyRecord row) =>
        BinaryPrimitives.ReadInt32BigEndian(row.Id[^PeriodBytes..]);

    private static bool EndAlike(PolicyRecord row, PolicyRecord other)
    {
        var policy = row.Read(out _);
        var otherPolicy = other.Read(out _);
        return policy.Status == otherPolicy.Status && policy.Exit == otherPolicy.Exit;
    }

    private long TakePolicy(SortedRecords rows)
    {
        var usableRows = 0L;
        _rivalLine = null;
        _history.Clear();
        _history.HasPeriods = true;
        do
        {
            var row = rows.Current;
            if (usableRows == 0)
                row.Bytes.CopyTo(_first);
            else
                NoteRival(row, new PolicyRecord(_last));

            if (!row.IsSetAside)
            {
                KeepValues(row);
                usableRows++;
            }

            row.Bytes.CopyTo(_last);
            rows.Advance();
        } while (rows.HasCurrent && IdOf(rows.Current).SequenceEqual(IdOf(new(_last))));

        return usableRows;
    }

    private void NoteRival(PolicyRecord row, PolicyRecord previous)
    {
        if (!row.Id.SequenceEqual(previous.Id))
            _rivalLine = null;
        else if (!row.IsSetAside && !previous.IsSetAside && !EndAlike(row, previous))
            _rivalLine = previous.Stamp;
    }

    private void KeepValues(PolicyRecord row)
    {
        var policy = row.Read(out var columns);
        var day = DayOf(PeriodOf(row), policy);
        if (day != ValueHistory.Never || _history.Count == 0)
            _history.Add(day, columns);
        _previous = (PeriodOf(row), day, policy.Exit);
    }

    private int DayOf(int period, in Policy policy)
    {
        // A count of days may pass through the numbers of years.
        if (!PeriodNumber.IsCounter(periods[0]))
            return period;
        if (!hasDurations)
            return ValueHistory.Never;
        if (_history.Count == 0)
            return policy.Inception;

        return period == _previous.Period ? _previous.Day : _previous.End;
    }

    private PolicyRecord Folded(PolicyRecord first, PolicyRecord last)
    {
        var atFirst = first.Read(out var columns);
        var policy = last.Read(out var lastColumns);

        // A row from before the policy was taken up has no inception, nor any age at it.
        if (atFirst.Status == PolicyStatus.NeverStarted)
            columns = lastColumns;
        else if (atFirst.Inception < policy.Inception)
            policy = policy with { Inception = atFirst.Inception };

        policy = policy with { EntryDate = atFirst.EntryDate };
        _folded.Add(
            WithOmission(policy, PeriodOf(last)),
            _isOneExtract ? [] : _history.Pack(columns)
        );
        _folded.AddColumns(columns);
        return _folded.Finish();
    }

    private Policy WithOmission(Policy policy, int lastPeriod)
    {
        if (exitOfOmitted is not { } exit || policy.Status != PolicyStatus.InForce)
            return policy;

        var next = Array.BinarySearch(periods, lastPeriod) + 1;
        if (next == periods.Length || periods[next] < policy.Inception)
            return policy;

        Omitted++;
        return policy with { Status = exit, Exit = periods[next] };
    }
}
