using System.Text.RegularExpressions;
using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Dates;
using LapsePipeline.Intake.Formats;
using LapsePipeline.Intake.Numbers;
using LapsePipeline.Intake.Rejects;
using LapsePipeline.Intake.Statuses;
using LapsePipeline.Settings;

namespace LapsePipeline.Intake;

/// <summary>Turns a row of an extract into a policy, or says what is wrong with it.</summary>
internal sealed partial class PolicyParser
{
    private const double AmountLimit = 1e18;

    private readonly ExtractLayout _layout;
    private readonly MissingValues _missing;
    private readonly DateReader _dates;
    private readonly NumberReader _numbers;
    private readonly ExitReader _exits;
    private readonly bool _isCountGuessed;

    // The age at inception as text, like any other kept value.
    private readonly char[] _age = new char[4];
    private int _ageLength;

    private Policy _policy;

    public PolicyParser(
        TableFile file,
        ExtractLayout layout,
        InputSettings input,
        int today,
        CancellationToken cancellation
    )
    {
        _layout = layout;
        _missing = new MissingValues(input.MissingValues);
        _isCountGuessed = layout.HasCounts && input.Columns.Count is null;

        var format = input.DateFormat is null ? null : DateFormat.Parse(input.DateFormat);
        var survey = () => DateSurvey.Take(file, layout, today, cancellation);
        _dates = new DateReader(format, input.DayNumbersFrom, _missing, today, survey);

        int[] notNumbers = [layout.Id, .. layout.DateFields];
        _numbers = new NumberReader(file, input.DecimalSeparator, notNumbers, cancellation);

        var durations =
            input.DurationUnit is { } unit && layout.HasDuration
                ? new DurationReader(layout, unit, _numbers)
                : null;
        _exits = new ExitReader(file.Name, layout, input, _dates, durations);
    }

    /// <summary>Meaningful when the last <see cref="Parse"/> found no problem.</summary>
    public ref readonly Policy Policy => ref _policy;

    public int Inception { get; private set; } = DateReader.None;

    public int Period { get; private set; } = DateReader.None;

    public DateOrder? DateOrder => _dates.Order;

    /// <summary>What was assumed about the forms of the dates so far.</summary>
    public IEnumerable<Warning> DateWarnings => _dates.Warnings;

    /// <summary>What was assumed so far about columns that the settings do not name.</summary>
    public IEnumerable<Warning> ColumnWarnings()
    {
        foreach (var warning in _exits.Warnings())
            yield return warning;

        if (_isCountGuessed)
        {
            yield return new Warning(
                "column_assumed",
                $"'{_layout.Headers[_layout.Count]}' was taken as the number of policies that "
                    + "each row stands for. Confirm it in Input.Columns.Count, or set that to \"\"."
            );
        }
    }

    /// <summary>Reads the row into <see cref="Policy"/>, and stops at its first problem.</summary>
    public RowProblem? Parse(TableReader row)
    {
        // Without a column of inceptions, the book has the true one or the durations need none.
        Inception = _layout.HasInceptions
            ? _dates.ReadInception(row, _layout.Inception)
            : Undated.Inception;
        if (_layout.HasPeriods)
            Period = PeriodNumber.Of(row[_layout.AsAt])
                ?? (
                    _layout.AsAt == _layout.Inception
                        ? Inception
                        : _dates.ReadAsAt(row, _layout.AsAt)
                );

        if (_layout.HasIds && IdProblem(row[_layout.Id]) is { } badId)
            return new RowProblem(RejectReason.BadId, badId);

        if (_layout.HasPeriods && Period < 0)
            return BadPeriod(row[_layout.AsAt]);

        if (_exits.Read(row, Inception, out _policy) is { } badDates)
            return badDates;

        if (_layout.EntryDate != ExtractLayout.NoField && !TryReadEntryDate(row))
            return BadEntryDate(row[_layout.EntryDate]);

        if (_layout.ReportedDate != ExtractLayout.NoField && !TryReadReportedDate(row))
            return BadReportedDate(row[_layout.ReportedDate]);

        if (_layout.HasCounts && !TryReadCount(row))
            return BadCount(row[_layout.Count]);

        if (_layout.HasAmounts && !TryReadAmount(row))
            return BadAmount(row[_layout.Amount]);

        if (_layout.Birth != ExtractLayout.NoField && !TryReadAge(row, Inception))
            return BadBirth();

        return null;
    }

    /// <inheritdoc cref="Extract.Value"/>
    public ReadOnlySpan<char> Value(TableReader row, int field)
    {
        if (field == ExtractLayout.FromBirthDate)
            return _age.AsSpan(0, _ageLength);

        var text = row[field];
        return _missing.Contains(text) ? [] : _numbers.Plain(row, field, text);
    }

    private string? IdProblem(ReadOnlySpan<char> id)
    {
        if (_missing.Contains(id))
            return "the policy id is blank.";

        // The mark is tested first, to spare ordinary ids the regular expression.
        var mayBeRounded = id.Length >= "1.2E+3".Length && id[1] is '.' or ',';
        if (mayBeRounded && RoundedNumber().IsMatch(id))
            return "a spreadsheet has rounded the policy id. Export the column as text.";

        return null;
    }

    private bool TryReadCount(TableReader row)
    {
        if (_numbers.Value(row, _layout.Count) is not { } count)
            return false;

        if (count is < 0 or > Limits.PoliciesInRow || !double.IsInteger(count))
            return false;

        _policy = _policy with { Count = (long)count };
        return true;
    }

    private bool TryReadEntryDate(TableReader row)
    {
        var entry = _dates.ReadExit(row, _layout.EntryDate, Inception);
        if (entry > Inception)
            _policy = _policy with { EntryDate = entry };
        return entry != DateReader.Unreadable;
    }

    private bool TryReadReportedDate(TableReader row)
    {
        if (_policy.Status is not (PolicyStatus.Lapsed or PolicyStatus.OtherExit))
            return true;

        var reported = _dates.ReadAsAt(row, _layout.ReportedDate);
        _policy = _policy with { ReportedDate = Math.Max(0, reported) };
        return reported != DateReader.Unreadable;
    }

    private bool TryReadAmount(TableReader row)
    {
        if (_missing.ContainsOrIsNone(row[_layout.Amount]))
            return true;

        if (_numbers.Value(row, _layout.Amount) is not { } amount)
            return false;

        if (amount is < 0 or >= AmountLimit)
            return false;

        // Adding zero turns −0 into 0, since revisions are compared by their bytes.
        _policy = _policy with { Amount = amount + 0.0 };
        return true;
    }

    private bool TryReadAge(TableReader row, int inception)
    {
        _ageLength = 0;
        if (_policy.Status == PolicyStatus.NeverStarted)
            return true;

        var birth = _dates.ReadBirth(row, _layout.Birth, inception);
        if (birth == DateReader.Unreadable || birth > inception)
            return false;

        if (birth != DateReader.None)
            Days.Age(birth, inception).TryFormat(_age, out _ageLength);

        return true;
    }

    private static RowProblem BadPeriod(ReadOnlySpan<char> cell) =>
        new(
            RejectReason.BadAsAtDate,
            $"as-at date {RowProblem.Quote(cell)} is not a date, a year or a period's number."
        );

    private static RowProblem BadEntryDate(ReadOnlySpan<char> cell) =>
        new(
            RejectReason.BadEntryDate,
            $"entry date {RowProblem.Quote(cell)} is not a date. Leave it blank for the inception."
        );

    private static RowProblem BadReportedDate(ReadOnlySpan<char> cell) =>
        new(
            RejectReason.BadReportedDate,
            $"reported date {RowProblem.Quote(cell)} is not a date. Leave it blank if it is unknown."
        );

    private static RowProblem BadCount(ReadOnlySpan<char> cell) =>
        new(
            RejectReason.BadNumber,
            $"count {RowProblem.Quote(cell)} is not a whole number of policies."
        );

    private static RowProblem BadAmount(ReadOnlySpan<char> cell) =>
        new(
            RejectReason.BadNumber,
            $"amount {RowProblem.Quote(cell)} is not a number of 0 or more."
        );

    // A birth date is personal, so it is not quoted.
    private static RowProblem BadBirth() =>
        new(RejectReason.BadBirthDate, "the birth date is not a date, or is after inception.");

    // 1.23457E+11
    [GeneratedRegex(@"^[0-9][.,][0-9]+[eE]\+[0-9]+$")]
    private static partial Regex RoundedNumber();
}
