using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Dates;
using LapsePipeline.Intake.Formats;
using LapsePipeline.Intake.Rejects;
using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Statuses;

/// <summary>Reads what became of a policy, from its status and its dates or duration.</summary>
internal sealed class ExitReader
{
    private const int NoField = ExtractLayout.NoField;

    private readonly ExtractLayout _layout;
    private readonly ExitDateReader _dates;
    private readonly FurtherExitReader? _furtherExits;
    private readonly DurationReader? _durations;
    private readonly StatusWords _statuses;
    private readonly bool _isStatusGuessed;
    private readonly bool _isReinstatementGuessed;

    private long _ignoredExits;
    private long _overruledLapses;

    public ExitReader(
        string fileName,
        ExtractLayout layout,
        InputSettings input,
        DateReader dates,
        DurationReader? durations
    )
    {
        _layout = layout;
        _dates = new ExitDateReader(layout, dates);
        _durations = durations;
        _statuses = new StatusWords(input, layout.HasStatus ? layout.Headers[layout.Status] : "");
        _isStatusGuessed = input.Columns.Status is null;
        _isReinstatementGuessed = input.Columns.ReinstatementDate is null;
        if (layout.FurtherExits.Count > 0)
            _furtherExits = new FurtherExitReader(fileName, layout, _dates);
    }

    /// <summary>What was assumed in reading the rows so far.</summary>
    public IEnumerable<Warning> Warnings()
    {
        if (_ignoredExits > 0)
        {
            yield return new Warning(
                "column_assumed",
                $"'{_layout.Headers[_layout.Status]}' was taken as the status, so the exit dates "
                    + $"of {_ignoredExits:N0} policies that it calls in force were ignored. "
                    + "Confirm it in Input.Columns.Status, or set that to \"\"."
            );
        }

        if (_furtherExits is { LapsesWithoutStatus: > 0 and var furtherLapses })
        {
            yield return new Warning(
                "column_assumed",
                $"{furtherLapses:N0} lapses were read from a second column of surrender or "
                    + "cancellation dates. If those are no lapses, name that column in "
                    + "Input.Columns.OtherExitDate."
            );
        }

        if (_isReinstatementGuessed && _overruledLapses > 0)
        {
            yield return new Warning(
                "column_assumed",
                $"'{_layout.Headers[_layout.Reinstatement]}' was taken to undo the lapses of "
                    + $"{_overruledLapses:N0} policies that their status calls lapsed. Confirm it "
                    + "in Input.Columns.ReinstatementDate, or set that to \"\"."
            );
        }
    }

    /// <param name="inception">Negative if it could not be read.</param>
    /// <param name="policy">Meaningful when no problem is returned.</param>
    public RowProblem? Read(TableReader row, int inception, out Policy policy)
    {
        policy = default;
        var stated = StatedStatus(row);
        if (stated == PolicyStatus.NeverStarted)
        {
            // One that was never taken up needs no dates.
            policy = new Policy(Math.Max(0, inception), Exit: 0, PolicyStatus.NeverStarted);
            return null;
        }

        if (inception < 0)
            return BadInception(row[_layout.Inception]);

        return _durations is null
            ? FromDates(row, stated, inception, out policy)
            : FromDuration(row, stated, inception, _durations.EndOf(row, inception), out policy);
    }

    private PolicyStatus? StatedStatus(TableReader row)
    {
        if (!_layout.HasStatus)
            return null;

        var reason = _layout.Reason == NoField ? [] : row[_layout.Reason];
        return _statuses.Meaning(row[_layout.Status], reason);
    }

    private RowProblem? FromDuration(
        TableReader row,
        PolicyStatus? stated,
        int inception,
        int? end,
        out Policy policy
    )
    {
        policy = default;
        if (_layout.HasStatus && stated is null && !_statuses.IsBlankReason(row[_layout.Status]))
            return UnknownStatus(row);

        if (end is null)
            return BadDuration(row[_layout.Duration]);

        var status = stated is null or PolicyStatus.InForce ? PolicyStatus.LastSeen : stated.Value;
        policy = new Policy(inception, end.Value, status);
        return null;
    }

    private RowProblem? FromDates(
        TableReader row,
        PolicyStatus? stated,
        int inception,
        out Policy policy
    )
    {
        policy = default;
        if (stated == PolicyStatus.InForce)
        {
            CountIgnoredExit(row);
            return InForce(row, inception, out policy);
        }

        var lapse = _dates.Read(row, _layout.Lapse, inception);
        var otherExit = _dates.Read(row, _layout.OtherExit, inception);
        if (_furtherExits is not null)
            lapse = _furtherExits.ExitDate(row, stated, inception, lapse, otherExit);

        if (_layout.HasStatus && stated is null && !HasNoSignOfExit(row, lapse, otherExit))
            return UnknownStatus(row);

        // A reinstatement undoes a lapse on or before it. A later lapse stands.
        if (_layout.Reinstatement != NoField && lapse >= 0 && stated != PolicyStatus.OtherExit)
        {
            var reinstated = _dates.Read(row, _layout.Reinstatement, inception);
            if (reinstated == DateReader.Unreadable)
                return ExitDateReader.BadDate(row, "reinstatement", _layout.Reinstatement);

            if (reinstated >= lapse)
            {
                if (stated == PolicyStatus.Lapsed)
                    _overruledLapses++;
                lapse = DateReader.None;
                stated = null;
            }
        }

        var (status, exit, problem) = ExitRule.Apply(stated, inception, lapse, otherExit);
        if (problem is { } reason)
        {
            var exitField = exit == lapse ? _layout.Lapse : _layout.OtherExit;
            return _dates.Problem(row, reason, exitField, inception);
        }

        if (status == PolicyStatus.InForce)
            return InForce(row, inception, out policy);

        if (!_layout.HasStatus && status == PolicyStatus.Lapsed && IsReasonNoLapse(row))
            status = PolicyStatus.OtherExit;

        policy = new Policy(inception, exit, status);
        return null;
    }

    private bool IsReasonNoLapse(TableReader row) =>
        _layout.Reason != NoField
        && _statuses.Meaning(row[_layout.Reason]) == PolicyStatus.OtherExit;

    private RowProblem? InForce(TableReader row, int inception, out Policy policy)
    {
        policy = new Policy(inception, Exit: 0, PolicyStatus.InForce);
        var lastSeen = _dates.Read(row, _layout.LastSeen, inception);
        if (lastSeen == DateReader.Unreadable)
            return ExitDateReader.BadDate(row, "last-seen", _layout.LastSeen);

        if (lastSeen != DateReader.None)
            policy = new Policy(inception, Math.Max(inception, lastSeen), PolicyStatus.LastSeen);
        return null;
    }

    // A past exit beside "Active" suggests that the column taken for the status is something else.
    private void CountIgnoredExit(TableReader row)
    {
        if (_isStatusGuessed && _dates.HasPastLapse(row))
            _ignoredExits++;
    }

    private bool HasNoSignOfExit(TableReader row, int lapse, int otherExit) =>
        lapse == DateReader.None
        && otherExit == DateReader.None
        && _statuses.IsBlankReason(row[_layout.Status]);

    private static RowProblem BadInception(ReadOnlySpan<char> cell)
    {
        var message = cell.IsEmpty
            ? "the inception date is blank."
            : $"inception date {RowProblem.Quote(cell)} is not a date.";
        return new RowProblem(RejectReason.BadInceptionDate, message);
    }

    private static RowProblem BadDuration(ReadOnlySpan<char> cell) =>
        new(
            RejectReason.BadNumber,
            $"duration {RowProblem.Quote(cell)} is not a number from 0 to 110 years."
        );

    private RowProblem UnknownStatus(TableReader row)
    {
        var status = RowProblem.Quote(row[_layout.Status]);
        return new RowProblem(
            RejectReason.UnknownStatus,
            $"status {status} in column '{_layout.Headers[_layout.Status]}' is not known. "
                + "Map it in Input.Statuses, or name another column in Input.Columns.Status."
        );
    }
}
