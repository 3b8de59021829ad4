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
    private readonly int _namedFields;
    private readonly char[] _age = new char[4];
    private int _ageLength;
    private (long Count, long FirstLine) _totals;

    public Extract(string path, LapseSettings settings, DateOnly today, CancellationToken cancellation, bool isStudyOnly = false)
    {
        var input = settings.Input;
        _file = TableFile.Find(path, input, row => ExtractLayout.Score(row, input.Columns));
        Layout = new ExtractLayout(path, _file.Header, settings, isStudyOnly);
        (_cancellation, _missing) = (cancellation, new MissingValues(input.MissingValues));
        _statuses = new StatusWords(input.Statuses, Layout.Status < 0 ? "" : _file.Header[Layout.Status]);
        _dates = new DateReader(input.DateFormat is null ? null : DateFormat.Parse(input.DateFormat), _missing, Days.Of(today), () => new DateSurvey(_file, Layout, Days.Of(today), cancellation));
        _numbers = new NumberReader(_file, input.DecimalSeparator, [Layout.Id, Layout.Inception, Layout.Lapse, Layout.OtherExit, Layout.Birth], cancellation);
        _namedFields = Array.FindLastIndex(_file.Header, name => name.Length > 0) + 1;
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

    public IEnumerable<Warning> Warnings => Row.Warnings.Concat(_dates.Warnings).Concat(_totals.Count > 0
        ? [new Warning("totals_skipped", $"{_file.Name} line {_totals.FirstLine}: passed over {_totals.Count:N0} row(s) of totals, notes or repeated headers.")]
        : []);

    public bool Read()
    {
        while (Row.Read())
        {
            _cancellation.ThrowIfCancellationRequested();
            if (Row[Layout.Inception].IsEmpty && Row.IsBlank()) continue;
            Problem = Parse();
            if (Problem is null || !IsNotAPolicy()) return true;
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
        if (Row.FieldCount != _namedFields && IsRagged())
            return new(RejectReason.WrongFieldCount, $"the row has {Row.FieldCount} fields and the header {_namedFields}. Look for a separator that lacks its quotes, or a line cut short.");
        if (Layout.Id >= 0 && IdProblem(Row[Layout.Id]) is { } badId) return new(RejectReason.BadId, badId);

        var inception = _dates.Read(Row, Layout.Inception, _dates.ThisYear + 1);
        if (inception < 0) return new(RejectReason.BadInceptionDate, Row[Layout.Inception].IsEmpty ? "the inception date is blank." : $"inception date {Quote(Layout.Inception)} is not a date.");

        var stated = Layout.Status < 0 ? null : _statuses.Meaning(Row[Layout.Status]);
        var (lapse, otherExit) = stated == PolicyStatus.InForce ? (DateReader.None, DateReader.None) : (ExitDate(Layout.Lapse, inception), ExitDate(Layout.OtherExit, inception));
        if (Layout.Status >= 0 && stated is null && !(_statuses.BlankMeansNoExit && (lapse, otherExit) == (DateReader.None, DateReader.None) && _missing.ContainsOrIsNone(Row[Layout.Status])))
            return new(RejectReason.UnknownStatus, $"status {Quote(Layout.Status)} in column '{Layout.Headers[Layout.Status]}' is not known. Map it in Input.Statuses.");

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

    // An exit known only by its month, in the month of inception, is not before inception.
    private int ExitDate(int field, int inception)
    {
        var exit = field < 0 ? DateReader.None : _dates.Read(Row, field, _dates.ThisYear + 20);
        return exit >= 0 && _dates.WasMonthAlone && Days.Month(exit) == Days.Month(inception) ? inception : exit;
    }

    private string Describe(RejectReason reason, int field) => reason switch
    {
        RejectReason.BadExitDate => $"{(field == Layout.Lapse ? "lapse" : "other exit")} date {Quote(field)} is not a date.",
        RejectReason.ExitWithoutDate => $"the status is {Quote(Layout.Status)} but there is no exit date.",
        _ => $"exit date {Quote(field)} is before inception date {Quote(Layout.Inception)}.",
    };

    private string? IdProblem(ReadOnlySpan<char> id)
    {
        if (_missing.Contains(id)) return "the policy id is blank.";
        return id.Length > 5 && id[1] is '.' or ',' && RoundedNumber().IsMatch(id) ? "a spreadsheet has rounded the policy id. Export the column as text." : null;
    }

    private bool IsRagged()
    {
        if (Row.Delimiter is null) return false;
        if (Row.FieldCount < _namedFields) return true;
        for (var field = _file.Header.Length; field < Row.FieldCount; field++)
            if (!Row[field].IsEmpty) return true;
        return false;
    }

    // Only a row with no date where the inception belongs can be a total, a note or the header again.
    private bool IsNotAPolicy()
    {
        var inception = Row[Layout.Inception];
        if (inception.Equals(_file.Header[Layout.Inception], StringComparison.OrdinalIgnoreCase)) return true;
        if (DateText.Split(inception).Shape is DateShape.Settled or DateShape.Unordered or DateShape.MonthAlone) return false;

        var filled = Row.Fields().Where(text => text.Length > 0).ToList();
        return TotalsLabel().IsMatch(filled[0]) || filled.TrueForAll(text => text.All(c => c is '-' or '=' or '+'))
            || (filled.Count == 1 && filled[0].Contains(' ', StringComparison.Ordinal) && char.IsLetter(filled[0][0]) && !char.IsDigit(filled[0][1]))
            || (Layout.Id >= 0 && Row[Layout.Id].IsEmpty && inception.IsEmpty && filled.TrueForAll(text => text.All(c => char.IsDigit(c) || c is '.' or ',' or ' ')));
    }

    private string Quote(int field) => Row[field].Length > 40 ? $"'{Row[field][..40]}…'" : $"'{Row[field]}'";

    [GeneratedRegex(@"^[0-9][.,][0-9]+[eE]\+[0-9]+$")]
    private static partial Regex RoundedNumber();

    [GeneratedRegex(@"^(#|(grand |sub-?)?(totals?|totaal|totale|sum|summe|gesamt|count|average)\b|\(?[0-9,]+ (rows?|records?|policies)\b)", RegexOptions.IgnoreCase)]
    private static partial Regex TotalsLabel();
}
