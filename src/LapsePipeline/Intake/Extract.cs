using System.Text.RegularExpressions;
using LapsePipeline.Intake.Formats;
using LapsePipeline.Settings;

namespace LapsePipeline.Intake;

internal readonly record struct RowProblem(RejectReason Reason, string Message);

/// <summary>A file of policies, read row by row. Each row is a policy or has a problem; blank rows, totals and repeated headers are passed over.</summary>
internal sealed partial class Extract : IDisposable
{
    private readonly TableFile _file;
    private readonly DateReader _dates;
    private readonly NumberReader _numbers;
    private readonly MissingValues _missing;
    private readonly StatusWords _statuses;
    private readonly CancellationToken _cancellation;
    private readonly RowShape _shape;
    private readonly ColumnSettings _columns;
    private readonly char[] _age = new char[4];
    private int _ageLength;
    private long _ignoredExits, _furtherLapses;
    private (long Count, long FirstLine) _totals;

    public Extract(string path, LapseSettings settings, DateOnly today, CancellationToken cancellation, bool isStudyOnly = false)
    {
        var input = settings.Input;
        _file = TableFile.Find(path, input, row => ExtractLayout.Score(row, input.Columns));
        Layout = new ExtractLayout(path, _file.Header, settings, isStudyOnly);
        (_cancellation, _missing) = (cancellation, new MissingValues(input.MissingValues));
        _statuses = new StatusWords(input, Layout.Status < 0 ? "" : _file.Header[Layout.Status]);
        _dates = new DateReader(input.DateFormat is null ? null : DateFormat.Parse(input.DateFormat), _missing, Days.Of(today), () => new DateSurvey(_file, Layout, Days.Of(today), cancellation));
        _numbers = new NumberReader(_file, input.DecimalSeparator, [Layout.Id, .. Layout.DateFields], cancellation);
        (_shape, _columns) = (new RowShape(_file, Layout, cancellation), input.Columns);
        Row = _file.Open();
    }

    public ExtractLayout Layout { get; }

    public TableReader Row { get; }

    /// <summary>Meaningful when <see cref="Problem"/> is null.</summary>
    public Policy Policy { get; private set; }

    public RowProblem? Problem { get; private set; }

    public DateOrder? DateOrder => _dates.Order;

    /// <summary>Empty where the file has no ids, or the row's fields cannot be trusted.</summary>
    public ReadOnlySpan<char> Id
    {
        get
        {
            var id = Layout.Id < 0 || Problem?.Reason == RejectReason.WrongFieldCount ? default : Row[Layout.Id];
            return id is [_, .., '.', '0'] && !id[..^2].ContainsAnyExceptInRange('0', '9') ? id[..^2] : id;
        }
    }

    /// <summary>What was assumed in reading the rows so far.</summary>
    public IEnumerable<Warning> Warnings()
    {
        foreach (var warning in Row.Warnings.Concat(_dates.Warnings)) yield return warning;
        if (_totals.Count > 0) yield return new Warning("totals_skipped", $"{_file.Name} line {_totals.FirstLine}: passed over {_totals.Count:N0} row(s) of totals, notes or repeated headers.");
        if (_ignoredExits > 0)
            yield return new Warning("column_assumed", $"'{Layout.Headers[Layout.Status]}' was taken as the status, so the exit dates of {_ignoredExits:N0} policies that it calls in force were ignored. Confirm it in Input.Columns.Status, or set that to \"\".");
        if (_furtherLapses > 0) yield return new Warning("column_assumed", $"{_furtherLapses:N0} lapses were read from a second column of surrender or cancellation dates. If those are no lapses, name that column in Input.Columns.OtherExitDate.");
        if (Layout.Count >= 0 && _columns.Count is null)
            yield return new Warning("column_assumed", $"'{Layout.Headers[Layout.Count]}' was taken as the number of policies that each row stands for. Confirm it in Input.Columns.Count, or set that to \"\".");
    }

    public bool Read()
    {
        while (Row.Read())
        {
            _cancellation.ThrowIfCancellationRequested();
            if (Row[Layout.Inception].IsEmpty && Row.IsBlank()) continue;
            Problem = Parse();
            if (Problem is null || !_shape.IsNotAPolicy(Row)) return true;
            if (_totals.Count++ == 0) _totals.FirstLine = Row.Line;
        }

        return false;
    }

    /// <summary>The text to store for a kept column: empty if missing, and a number in its plain form. Valid until the next call.</summary>
    public ReadOnlySpan<char> Value(int field)
    {
        if (field == ExtractLayout.FromBirthDate) return _age.AsSpan(0, _ageLength);
        var text = Row[field];
        return _missing.Contains(text) ? default : _numbers.Plain(Row, field, text);
    }

    public void Dispose() => Row.Dispose();

    private RowProblem? Parse()
    {
        if (_shape.IsRagged(Row))
            return new(RejectReason.WrongFieldCount, $"the row has {Row.FieldCount} fields and the header {_shape.NamedFields}. Look for a separator that lacks its quotes, or a line cut short.");
        if (Layout.Id >= 0 && IdProblem(Row[Layout.Id]) is { } badId) return new(RejectReason.BadId, badId);

        var inception = _dates.Read(Row, Layout.Inception, _dates.ThisYear + 1);
        if (inception < 0) return new(RejectReason.BadInceptionDate, Row[Layout.Inception].IsEmpty ? "the inception date is blank." : $"inception date {Quote(Layout.Inception)} is not a date.");

        var stated = Layout.Status < 0 ? null : _statuses.Meaning(Row[Layout.Status], Layout.Reason < 0 ? default : Row[Layout.Reason]);
        var (lapse, otherExit) = stated == PolicyStatus.InForce ? (DateReader.None, DateReader.None) : (ExitDate(Layout.Lapse, inception), ExitDate(Layout.OtherExit, inception));
        if (stated != PolicyStatus.InForce && Layout.FurtherExits.Count > 0) lapse = WithFurtherExits(stated, inception, lapse, otherExit);
        if (stated == PolicyStatus.InForce && _columns.Status is null && Layout.Lapse >= 0 && _dates.IsPast(Row[Layout.Lapse])) _ignoredExits++;
        if (Layout.Status >= 0 && stated is null && !((lapse, otherExit) == (DateReader.None, DateReader.None) && _statuses.IsBlankReason(Row[Layout.Status])))
            return new(RejectReason.UnknownStatus, $"status {Quote(Layout.Status)} in column '{Layout.Headers[Layout.Status]}' is not known. Map it in Input.Statuses, or name another column in Input.Columns.Status.");

        var (status, exit, problem) = ExitRule.Apply(stated, inception, lapse, otherExit);
        if (problem is { } reason) return new(reason, Describe(reason, exit == lapse ? Layout.Lapse : Layout.OtherExit));
        Policy = new Policy(inception, exit, status);
        return Layout.Count < 0 && Layout.Amount < 0 && Layout.Birth < 0 ? null : ParseOptionalColumns();
    }

    private RowProblem? ParseOptionalColumns()
    {
        if (Layout.Count >= 0)
        {
            if (_numbers.Value(Row, Layout.Count) is not (>= 0 and <= Limits.PoliciesInRow and var count) || count != Math.Floor(count))
                return new(RejectReason.BadNumber, $"count {Quote(Layout.Count)} is not a whole number of policies.");
            Policy = Policy with { Count = (long)count };
        }

        if (Layout.Amount >= 0 && !_missing.ContainsOrIsNone(Row[Layout.Amount]))
        {
            if (_numbers.Value(Row, Layout.Amount) is not (>= 0 and < 1e18 and var amount)) return new(RejectReason.BadNumber, $"amount {Quote(Layout.Amount)} is not a number of 0 or more.");
            Policy = Policy with { Amount = amount + 0.0 };
        }

        if (Layout.Birth < 0) return null;
        var birth = _dates.Read(Row, Layout.Birth, Days.Year(Policy.Inception));
        if (birth == DateReader.Unreadable || birth > Policy.Inception) return new(RejectReason.BadBirthDate, "the birth date is not a date, or is after inception.");
        _ageLength = 0;
        if (birth >= 0) Days.Age(birth, Policy.Inception).TryFormat(_age, out _ageLength);
        return null;
    }

    // A date that the usual columns lack may be in another. A second column of lapse dates competes with the first.
    private int WithFurtherExits(PolicyStatus? stated, int inception, int lapse, int otherExit)
    {
        foreach (var (field, kind) in Layout.FurtherExits)
        {
            var isNeeded = lapse == DateReader.None && (stated == PolicyStatus.Lapsed || otherExit == DateReader.None);
            var applies = kind switch
            {
                ExitColumn.Lapse => stated is null || (isNeeded && stated == PolicyStatus.Lapsed),
                ExitColumn.Maturity => isNeeded && stated == PolicyStatus.OtherExit && Row[Layout.Status] is ['m' or 'M', 'a' or 'A', ..] or ['e' or 'E', 'x' or 'X', ..],
                _ => isNeeded,
            };
            if (!applies || ExitDate(field, inception) is var date && date == DateReader.None) continue;
            if (kind == ExitColumn.AnyExit && Layout.Status < 0)
                throw LapseException.Refused(
                    $"{_file.Name} line {Row.Line}: the policy has no '{Layout.Headers[Layout.Lapse]}' but has a '{Layout.Headers[field]}', and no status says why. "
                    + "Name that column in Input.Columns.OtherExitDate if such exits are no lapses, or in Input.Columns.LapseDate if they are; \"OtherExitDate\": \"\" ignores it.");
            if (lapse != DateReader.None && date >= lapse) continue;
            lapse = date;
            if (stated is null) _furtherLapses++;
        }

        return lapse;
    }

    // An exit known only by its month, in the month of inception, is not before inception.
    private int ExitDate(int field, int inception)
    {
        var exit = field < 0 ? DateReader.None : _dates.Read(Row, field, _dates.ThisYear + 20, isExit: true);
        return exit >= 0 && _dates.WasMonthAlone && Days.Month(exit) == Days.Month(inception) ? inception : exit;
    }

    private string Describe(RejectReason reason, int field) => reason switch
    {
        RejectReason.BadExitDate => $"{(field == Layout.Lapse ? "lapse" : "other exit")} date {Quote(field)} is not a date. If it means \"none\", add it to Input.MissingValues.",
        RejectReason.ExitWithoutDate => $"the status is {Quote(Layout.Status)} but there is no exit date.",
        _ => $"exit date {Quote(field)} is before inception date {Quote(Layout.Inception)}.",
    };

    private string? IdProblem(ReadOnlySpan<char> id)
    {
        if (_missing.Contains(id)) return "the policy id is blank.";
        return id.Length > 5 && id[1] is '.' or ',' && RoundedNumber().IsMatch(id) ? "a spreadsheet has rounded the policy id. Export the column as text." : null;
    }

    private string Quote(int field) => Row[field].Length > 40 ? $"'{Row[field][..40]}…'" : $"'{Row[field]}'";

    [GeneratedRegex(@"^[0-9][.,][0-9]+[eE]\+[0-9]+$")]
    private static partial Regex RoundedNumber();
}
