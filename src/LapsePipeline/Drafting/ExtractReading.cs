using LapsePipeline.Intake;
using LapsePipeline.Intake.Dates;
using LapsePipeline.Intake.Evidence;
using LapsePipeline.Intake.Formats;
using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>
/// Works out each column's part from a sample of an extract, with names as a hint.
/// </summary>
internal sealed class ExtractReading
{
    private readonly TableFile _file;
    private readonly ColumnSample _everyRow;
    private readonly int? _idField;

    public ExtractReading(
        TableFile file,
        ColumnSample sample,
        Reading reading,
        CancellationToken cancellation
    )
    {
        _file = file;
        Reading = reading;
        Sample = sample.Under(reading.Input);
        if (MissingColumn.NoTable(Sample) is { } problem)
            throw LapseException.Refused($"{file.Name} cannot serve. {problem}");
        if (Sample.Rows == 0)
            throw LapseException.Refused($"{file.Name} has a header and no policies.");

        if (
            Sample.Usable.FirstOrDefault(column =>
                column.Cells.Contains(SheetCell.Uncalculated.Text)
            ) is
            { } formulas
        )
            throw Extract.Uncalculated(file.Name, formulas.Header);

        SettleDateOrder();
        AskOfDayNumbers();
        _everyRow = Sample;
        var dates = new InceptionChoice(Sample, Reading);
        var inception = dates.Choose();
        var ids = new IdChoice(Sample, Reading, inception);
        ids.Choose();
        TakeUsualNames();
        HasRepeats = ids.Repeats;
        _idField = ids.Id?.Field;
        if (ids is { Id: { } id, Period: { } period })
        {
            var wholePolicies = _everyRow = Sample.WithWholeIds(file, id.Field, cancellation);

            Sample = LastRows(wholePolicies, id.Field, period.Field);
        }

        BirthField = dates.Birth?.Field;
        ChooseExits(InSample(inception), InSample(ids.Period));
        new ReasonChoice(Sample, Reading).Choose();
        AskOfEntryDates();
        if (_idField is { } idField && ids.Period is { } periods && AreDated(periods))
            Changes = new ChangingColumns(_everyRow, idField, periods.Field);
    }

    public Reading Reading { get; }

    /// <summary>With one row for each policy: the last, where it has one for each period.</summary>
    public ColumnSample Sample { get; private set; }

    /// <summary>Whether counting policies takes more than counting rows.</summary>
    public bool HasRepeats { get; }

    /// <summary>Null unless a policy has a dated row for each period.</summary>
    public ChangingColumns? Changes { get; }

    public int? BirthField { get; }

    private InputSettings Input => Reading.Input;

    /// <summary>
    /// About so many rows at most, in order, with all of each policy that is taken.
    /// </summary>
    public List<string[]> SomePolicies(int mostRows)
    {
        IEnumerable<IEnumerable<int>> policies = _idField is { } id
            ? _everyRow.Columns[id].Values
            : _everyRow.AllRows.Chunk(1);
        var share = (double)mostRows / _everyRow.Rows;
        var taken = policies.Where(
            (_, place) => (long)(share * (place + 1)) > (long)(share * place)
        );
        return [.. taken.SelectMany(rows => rows).Order().Select(_everyRow.Row)];
    }

    private static ColumnSample LastRows(ColumnSample sample, int idField, int periodField)
    {
        var periods = RepeatedIds.PeriodsIn(sample.Columns[periodField]);
        var policies = sample.Columns[idField].Values;
        return sample.Only(policies.Select(rows => rows.MaxBy(row => periods[row])).Order());
    }

    private SampledColumn? InSample(SampledColumn? column) =>
        column is null ? null : Sample.Columns[column.Field];

    private void SettleDateOrder()
    {
        const string dayFirst = "dd/MM/yyyy";
        const string monthFirst = "MM/dd/yyyy";
        var dates = Sample.Dates;
        if (dates.IsOrderInferred)
        {
            Input.DateFormat = dates.Order == DateOrder.DayFirst ? dayFirst : monthFirst;
            Reading.Notes.Add(
                $"Dates are read as {Input.DateFormat}: the other way round, all would fall "
                    + "in one month."
            );
        }
        else if (dates.IsOrderOpen && Sample.IsWholeFile)
        {
            Reading.Ask(
                nameof(Input.DateFormat),
                "No date has a day past the 12th. Does the day or the month come first?",
                dayFirst,
                monthFirst
            );
        }
    }

    // Periods that are only numbered take their dates from a duration.
    private bool AreDated(SampledColumn periods) =>
        !PeriodNumber.IsCounter(RepeatedIds.PeriodsIn(periods).Median())
        || !string.IsNullOrEmpty(Input.Columns.Duration);

    // Nobody who was migrated on a day had left before it.
    private void AskOfEntryDates()
    {
        var exits = Sample.Named(Input.Columns.LapseDate);
        var arrivals = Sample
            .Columns.Where(column =>
                column.IsDates
                && column.Suggests(HeaderHint.Arrival)
                && !Reading.Taken.Contains(column.Header)
                && exits is { IsDates: true }
                && exits.Follows(column)
            )
            .ToList();
        if (Reading.Given.EntryDate is null && arrivals.Count > 0)
        {
            const string text =
                "Were some policies first observed on a later day than "
                + "their inception? Which date is that?";
            Reading.AskColumn(nameof(ColumnSettings.EntryDate), text, arrivals, mayBeNone: true);
        }
    }

    private void AskOfDayNumbers()
    {
        if (Sample.Dates.PossibleOrigins is not [_, ..] origins)
            return;

        Reading.Ask(
            nameof(Input.DayNumbersFrom),
            "The dates are day numbers. Which year do they count from? It is 1960 "
                + "in SAS and Stata, and 1970 in R and Unix.",
            [.. origins.Select(origin => $"{origin}")]
        );
        Sample = Sample.Under(Input);
    }

    // These may be empty, or be numbers like any other, so only a name can find them.
    private void TakeUsualNames()
    {
        var hasIds = !string.IsNullOrEmpty(Input.Columns.PolicyId);
        var given = Reading.Given;
        var counts = hasIds ? ColumnNames.Count : ColumnNames.CountWithoutIds;
        Take(nameof(given.Count), given.Count, counts);
        Take(nameof(given.OtherExitDate), given.OtherExitDate, ColumnNames.OtherExitDate);
        Take(
            nameof(given.ReinstatementDate),
            given.ReinstatementDate,
            ColumnNames.ReinstatementDate
        );

        void Take(string part, string? header, string[][] usualNames)
        {
            var column = header is null ? Sample.WithUsualName(usualNames) : Sample.Named(header);
            if (column is not null)
                Reading.Choose(part, column, "its name");
        }
    }

    private void ChooseExits(SampledColumn? inception, SampledColumn? period)
    {
        var durations = new DurationChoice(Sample, Reading);
        if (inception is not { IsDates: true })
        {
            if (period is not null && !durations.IsNamed)
                RefuseListsWithoutInception(period);
            if (!TakeDurationsAlone(durations))
                throw CannotServe(
                    "It has no dates of inception, and no time in force beside a flag that "
                        + "says who left."
                );
            return;
        }

        var periodDates = period?.WithDays(RepeatedIds.PeriodsIn(period));
        var omissions = new OmissionChoice(Sample, Reading, periodDates);
        var exits = new ExitChoice(
            Sample,
            Reading,
            inception,
            period == inception ? null : periodDates
        );
        if (exits.Choose())
        {
            omissions.AskOfRowsThatStop();
            return;
        }

        var isFound =
            omissions.TakeAsLapses()
            || TakeEmptyLapseColumn(omissions)
            || (durations.IsNamed && TakeDurationsBeside(inception, durations))
            || exits.AskOfFullDates();
        if (isFound)
            return;

        RefuseUnlessList();
        omissions.AskIfList();
    }

    private bool TakeDurationsAlone(DurationChoice durations)
    {
        if (!durations.Choose(new StatusChoice(Sample, Reading, inception: null)))
            return false;

        Reading.Withdraw(nameof(ColumnSettings.InceptionDate));
        return true;
    }

    // Durations hold by themselves, so a date that is only a guess is better left out.
    private bool TakeDurationsBeside(SampledColumn inception, DurationChoice durations) =>
        inception.Suggests(HeaderHint.Inception) || Reading.Given.InceptionDate is not null
            ? durations.Choose(new StatusChoice(Sample, Reading, inception))
            : TakeDurationsAlone(durations);

    // A young or small book may have had no lapse yet.
    private bool TakeEmptyLapseColumn(OmissionChoice omissions)
    {
        const int enoughToExpectOne = 100;
        var named = Reading.Given.LapseDate is { } given
            ? Sample.Named(given)
            : Sample.WithUsualName(ColumnNames.LapseDate);
        if (named is null || (named.IsDates && named.IsFull))
            return false;

        var isEmpty = named.Filled.Length == 0;
        Reading.Choose(
            LapseDateChoice.Part,
            named,
            isEmpty ? "its name, though it is empty" : "its name alone"
        );
        new StatusChoice(Sample, Reading, inception: null).Seek(named.Has, named);
        if (isEmpty && Sample.Rows >= enoughToExpectOne)
            omissions.AskAsNoneHasLeft();

        return true;
    }

    private void RefuseListsWithoutInception(SampledColumn period)
    {
        var lastRows = RepeatedIds.PeriodsIn(period);
        if (PeriodNumber.IsCounter(lastRows.Median()))
            return;

        // Each row that is not of the last list either has a successor or is its policy's last.
        var everyRow = RepeatedIds.PeriodsIn(_everyRow.Columns[period.Field]);
        var lastList = everyRow.Max();
        var leaving =
            (double)lastRows.Count(day => day < lastList)
            / Math.Max(1, everyRow.Count(day => day < lastList));
        throw CannotServe(
            $"It lists policies by {period.Quoted}, and has no inception, "
                + "so nothing says how long each has "
                + $"lasted. It can give only an overall rate: {leaving:0.#%} of "
                + "those on a list are on no later one. "
                + "Those that first appear after the first list could be studied "
                + "with that date as their inception."
        );
    }

    private void RefuseUnlessList()
    {
        if (new WordedFlags(Sample, Reading).All() is [var flag, ..])
            throw CannotServe(
                $"{flag.Column.Quoted} says who left, but no date or duration says when."
            );
        if (string.IsNullOrEmpty(Input.Columns.PolicyId))
            throw CannotServe(
                "It has no time of exit: no date or duration says when policies end."
            );
    }

    private LapseException CannotServe(string why) =>
        LapseException.Refused(
            $"{_file.Name} cannot serve. {why} Ask for an extract with each policy's inception "
                + "and exit dates.",
            $"Columns found: {ColumnNames.Listed(Sample.Headers)}"
        );
}
