using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Dates;
using LapsePipeline.Intake.Evidence;
using LapsePipeline.Intake.Formats;
using LapsePipeline.Intake.Judging;
using LapsePipeline.Intake.Rejects;
using LapsePipeline.Settings;

namespace LapsePipeline.Intake;

/// <summary>
/// A file of policies, read row by row. Each row is a policy or has a problem; blank rows, totals
/// and repeated headers are passed over.
/// </summary>
internal sealed class Extract : IDisposable
{
    private readonly string _fileName;
    private readonly RowShape _shape;
    private readonly PolicyParser _parser;
    private readonly CancellationToken _cancellation;
    private readonly Occurrences _passedOver = new();

    public Extract(
        string path,
        LapseSettings settings,
        DateOnly today,
        CancellationToken cancellation,
        FilePurpose purpose = FilePurpose.Load
    )
        : this(FindTable(path, settings), settings, today, cancellation, purpose) { }

    public Extract(
        TableFile file,
        LapseSettings settings,
        DateOnly today,
        CancellationToken cancellation,
        FilePurpose purpose = FilePurpose.Load
    )
    {
        var input = settings.Input;
        Input = input;
        Today = Days.Of(today);

        string Advise(string key) =>
            MissingColumn.Advice(ColumnSample.Of(file, input, Today, cancellation), key);

        Layout = new ExtractLayout(file.Name, file.Header, settings, purpose, Advise);

        _fileName = file.Name;
        _shape = new RowShape(file, Layout, cancellation);
        _parser = new PolicyParser(file, Layout, input, Today, cancellation);
        _cancellation = cancellation;
        Row = file.Open();
    }

    public ExtractLayout Layout { get; }

    public InputSettings Input { get; }

    public int Today { get; }

    public TableReader Row { get; }

    public string Name => _fileName;

    /// <summary>Set it before the first row, to have what is read counted there.</summary>
    public ImpliedBook? Implied { get; set; }

    /// <summary>Called for each row that is meant as a policy, once it has been parsed.</summary>
    public Action? OnRow { get; set; }

    /// <summary>Negative if it cannot be read. It may be known for a row with a problem.</summary>
    public int Inception => _parser.Inception;

    /// <summary>The row's as-at date or <see cref="PeriodNumber"/>, likewise.</summary>
    public int Period => _parser.Period;

    /// <summary>Meaningful when <see cref="Problem"/> is null.</summary>
    public ref readonly Policy Policy => ref _parser.Policy;

    public RowProblem? Problem { get; private set; }

    /// <summary>
    /// The last line read, if it has too few fields or a value that cannot be read.
    /// </summary>
    public long? BrokenLastLine { get; private set; }

    /// <summary>The order in use, if the file has had dates that needed one.</summary>
    public DateOrder? DateOrder => _parser.DateOrder;

    /// <summary>Empty where the file has no ids, or the row's fields cannot be trusted.</summary>
    public ReadOnlySpan<char> Id
    {
        get
        {
            if (!Layout.HasIds || Problem?.Reason == RejectReason.WrongFieldCount)
                return [];

            // A program that held the ids as floats writes 1234 as 1234.0.
            var id = Row[Layout.Id];
            var isFloat = id is [_, .., '.', '0'] && !id[..^2].ContainsAnyExceptInRange('0', '9');
            return isFloat ? id[..^2] : id;
        }
    }

    public static TableFile FindTable(string path, LapseSettings settings)
    {
        int Score(string[] row) => HeaderScore.Of(row, settings.Input.Columns);

        return TableFile.Find(path, settings.Input, Score, settings.Worker.TimeZone);
    }

    public static LapseException Uncalculated(string place, string header) =>
        LapseException.Refused(
            $"{place}: the column '{header}' has formulas that were "
                + "never calculated, so the file does "
                + "not hold their values. Open it in a spreadsheet program, and save it again."
        );

    /// <summary>Moves to the next row that is meant as a policy. False at the end.</summary>
    /// <param name="soundLine">
    /// One that an earlier reading found no problem in. If it comes next, only its id can be asked for.
    /// </param>
    public bool Read(long soundLine = -1)
    {
        while (Row.Read())
        {
            _cancellation.ThrowIfCancellationRequested();
            if (Row.Line == soundLine)
            {
                Problem = null;
                return true;
            }

            if (Row[Layout.Anchor].IsEmpty && Row.IsBlank())
                continue;

            if (Row.MayHaveFormulas)
                RefuseUncalculated();

            Problem = _shape.IsRagged(Row) ? WrongFieldCount() : _parser.Parse(Row);
            if (Problem is not null && _shape.IsNotAPolicy(Row))
            {
                BrokenLastLine = null;
                _passedOver.Add(Row.Line);
                continue;
            }

            BrokenLastLine = Problem is { } problem && MayBeCut(problem) ? Row.Line : null;
            if (Implied is not null && Problem is null)
                CountIn(Implied);

            OnRow?.Invoke();
            return true;
        }

        return false;
    }

    /// <summary>
    /// The text to store for a kept column: empty if missing, and a number in its plain form. Valid
    /// until the next call.
    /// </summary>
    public ReadOnlySpan<char> Value(int field) => _parser.Value(Row, field);

    /// <summary>What was assumed in reading the rows so far.</summary>
    public IEnumerable<Warning> Warnings()
    {
        List<Warning> warnings = [.. Row.Warnings, .. _parser.DateWarnings];
        if (_passedOver.Count > 0)
            warnings.Add(TotalsSkipped());

        warnings.AddRange(_parser.ColumnWarnings());
        return warnings;
    }

    public void Dispose() => Row.Dispose();

    // The policies of a file with periods are counted when they are folded.
    private void CountIn(ImpliedBook book)
    {
        if (!Layout.HasPeriods)
            book.AddRow(Policy);
        else if (Layout.AsAt == Layout.Inception)
            book.AddTerm(Period);
    }

    private void RefuseUncalculated()
    {
        foreach (var field in Layout.FieldsRead)
        {
            if (Row[field].SequenceEqual(SheetCell.Uncalculated.Text))
                throw Uncalculated($"{_fileName} line {Row.Line}", Layout.Headers[field]);
        }
    }

    // A cut leaves too few fields, or spoils the last, which the message then quotes.
    private bool MayBeCut(RowProblem problem) =>
        Row.Delimiter is not null
        && (
            Row.FieldCount < _shape.NamedFields
            || problem.Message.Contains(
                RowProblem.Quote(Row[Row.FieldCount - 1]),
                StringComparison.Ordinal
            )
        );

    private RowProblem WrongFieldCount() =>
        new(
            RejectReason.WrongFieldCount,
            $"the row has {Row.FieldCount} fields and the header {_shape.NamedFields}. "
                + "Look for a separator that lacks its quotes, or a line cut short."
        );

    private Warning TotalsSkipped() =>
        new(
            "totals_skipped",
            $"{_fileName} line {_passedOver.FirstLine}: passed over {_passedOver.Count:N0} "
                + "row(s) of totals, notes or repeated headers."
        );
}
