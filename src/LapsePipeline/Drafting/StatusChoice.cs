using LapsePipeline.Intake.Evidence;
using LapsePipeline.Intake.Statuses;
using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>
/// Once it is known who left: which column is the status, and what its values mean.
/// </summary>
internal sealed class StatusChoice(ColumnSample sample, Reading reading, SampledColumn? inception)
{
    public const string Part = nameof(ColumnSettings.Status);

    private const int FewestNeverStarted = 3;

    private readonly WordedFlags _words = new(sample, reading);

    /// <summary>A marital status is not the policy's.</summary>
    public static bool IsNamed(SampledColumn column)
    {
        var isOfSomethingElse =
            column.Header.Contains("status", StringComparison.OrdinalIgnoreCase)
            && !ColumnNames.SuggestsStatus(column.Header);
        return column.Suggests(HeaderHint.HasLeft)
            || (column.Suggests(HeaderHint.Status) && !isOfSomethingElse);
    }

    /// <summary>Takes a flag as the status, or another that agrees with it and says more.</summary>
    /// <param name="hasLeft">As the dates show it, where they do.</param>
    public void Take(ExitFlag flag, Func<int, bool> hasLeft, string evidence)
    {
        var column = Finer(flag, hasLeft) ?? flag.Column;
        var why =
            column == flag.Column
                ? evidence
                : $"it agrees with {flag.Column.Quoted}, and says more";
        reading.Choose(Part, column, why);
        Interpret(column, hasLeft);
    }

    /// <summary>For a file whose dates say who left. It may have no status.</summary>
    public void Seek(Func<int, bool> hasLeft, SampledColumn lapse)
    {
        reading.HasLeft = hasLeft;
        if (reading.Given.Status is { } given)
        {
            if (sample.Named(given) is { } named)
                Interpret(reading.Choose(Part, named, ""), hasLeft);
            return;
        }

        // A nameless flag that says nothing more than the dates is used only if it is always right.
        bool IsWorthUsing(ExitFlag flag) =>
            flag.Leaving.Count > 1 || IsNamed(flag.Column) || flag.Disagreements(hasLeft) == 0;

        var best = Agreeing(hasLeft)
            .Where(IsWorthUsing)
            .OrderBy(flag => _words.Rank(flag.Column))
            .ThenByDescending(flag => IsNamed(flag.Column))
            .ThenBy(flag => flag.Column.Values.Count)
            .FirstOrDefault();
        if (best is not null)
            Take(best, hasLeft, $"it agrees with {lapse.Quoted}");
        else
            SettleNamedStatus(hasLeft, lapse);
    }

    /// <summary>Gives each value its meaning, or asks.</summary>
    /// <param name="hasLeft">Null if nothing shows who left.</param>
    public void Interpret(SampledColumn column, Func<int, bool>? hasLeft)
    {
        var meanings = new StatusMeanings(column.Header);
        var commonestFirst = column
            .Values.Where(value => !IsSetAsideAnyway(value))
            .OrderByDescending(value => value.Count())
            .ToList();
        foreach (var value in commonestFirst)
        {
            var meaning = _words.Meaning(value.Key)
                ?? (hasLeft is null ? null : Inferred(value, commonestFirst, hasLeft));
            meanings.Add(value.Key, meaning ?? Asked(column, value, hasLeft));
        }

        reading.Statuses = meanings;
        reading.HasLeft = row =>
            meanings.Of(column.Cells[row]) is PolicyStatus.Lapsed or PolicyStatus.OtherExit;
    }

    // As a row of totals is. More than a few without an inception may never have been taken up.
    private bool IsSetAsideAnyway(IGrouping<string, int> value) =>
        sample.Named(reading.Input.Columns.InceptionDate) is { IsDates: true } starts
        && _words.Meaning(value.Key) is null
        && value.Count() < FewestNeverStarted
        && !value.Any(starts.Has);

    private IEnumerable<ExitFlag> Agreeing(Func<int, bool> hasLeft) =>
        sample
            .Usable.Where(reading.IsFree)
            .Select(column => ExitFlag.AgreeingWith(column, hasLeft))
            .OfType<ExitFlag>();

    private bool IsOtherExit(string value) =>
        _words.Meaning(value) == PolicyStatus.OtherExit || HeaderHint.OtherExit.IsIn(value);

    // "Terminated" or "1" may hide deaths that a column of reasons tells apart. Beside a plain
    // "Lapsed", such a column is left to ReasonChoice.
    private SampledColumn? Finer(ExitFlag flag, Func<int, bool> hasLeft)
    {
        var isPlain = flag.Leaving.All(value => StatusWords.PlainMeaning(value) is not null);
        if (reading.Given.Status is not null || isPlain || flag.Leaving.Any(IsOtherExit))
            return null;

        var isOneKind = flag.Leaving.Count == 1 && _words.Meaning(flag.Leaving.First()) is null;
        bool SaysMore(ExitFlag other) => isOneKind || other.Leaving.Any(IsOtherExit);

        // Words make better questions than codes do.
        return Agreeing(hasLeft)
            .Where(other => other.Column != flag.Column && other.Leaving.Count > 1)
            .Where(SaysMore)
            .OrderByDescending(other => other.Leaving.Any(IsOtherExit))
            .ThenBy(other => other.Column.IsNumbers)
            .ThenBy(other => other.Leaving.Count)
            .FirstOrDefault()
            ?.Column;
    }

    // A load would take a column with a usual name, so the draft must say yes or no to it.
    private void SettleNamedStatus(Func<int, bool> hasLeft, SampledColumn lapse)
    {
        var worded = _words.All().Select(flag => flag.Column).FirstOrDefault(_words.IsPlainStatus);
        var column = worded ?? sample.WithUsualName(ColumnNames.Status);
        if (column is null || column.Values.Count > SampledColumn.MostCategories)
        {
            if (sample.Headers.Any(ColumnNames.MayBeTakenAsStatus))
                reading.Input.Columns.Status = "";
            return;
        }

        // A small file has too few rows to show a flag, but none need contradict a named one.
        var isBorneOut =
            column.IsCategory && column.Values.All(rows => rows.Share(hasLeft) is 0 or 1);
        var isInWords = column.Values.All(value => _words.Meaning(value.Key) is not null);
        if (worded is null && (isInWords || isBorneOut))
        {
            Interpret(reading.Choose(Part, column, "its name and its values"), hasLeft);
            return;
        }

        var text = $"{column.Quoted} does not agree with {lapse.Quoted}. Is it the status?";
        Interpret(reading.AskColumn(Part, text, [column], mayBeNone: true), hasLeft: null);
    }

    private PolicyStatus? Inferred(
        IGrouping<string, int> value,
        List<IGrouping<string, int>> all,
        Func<int, bool> hasLeft
    )
    {
        if (NeverStarts(value))
            return PolicyStatus.NeverStarted;

        bool Leaves(IGrouping<string, int> rows) => rows.Share(hasLeft) >= 0.5;

        var alike = all.FindAll(other => Leaves(other) == Leaves(value) && !NeverStarts(other));
        if (!Leaves(value))
            return alike[0] == value ? PolicyStatus.InForce : null;

        var otherExits = sample.Named(reading.Input.Columns.OtherExitDate);
        bool IsOther(IGrouping<string, int> rows) =>
            IsOtherExit(rows.Key) || (otherExits is not null && rows.Share(otherExits.Has) > 0.5);

        if (IsOther(value))
            return PolicyStatus.OtherExit;
        return HeaderHint.Lapse.IsIn(value.Key) || alike.Count(other => !IsOther(other)) == 1
            ? PolicyStatus.Lapsed
            : null;
    }

    // Such a policy has no inception, or ends on the day that it began.
    private bool NeverStarts(IGrouping<string, int> value)
    {
        var lapse = sample.Named(reading.Input.Columns.LapseDate);
        return inception is not null
            && value.Count() >= FewestNeverStarted
            && value.All(row =>
                !inception.Has(row)
                || (lapse is { IsDates: true } && lapse.Days[row] == inception.Days[row])
            );
    }

    private PolicyStatus Asked(
        SampledColumn column,
        IGrouping<string, int> value,
        Func<int, bool>? hasLeft
    )
    {
        var share = $"{(double)value.Count() / sample.Rows:0.#%} of rows";
        var leaves = hasLeft is null
            ? value.Key != column.Values.MaxBy(rows => rows.Count())?.Key
            : value.Share(hasLeft) >= 0.5;
        var ending = leaves ? "which have ended" : "which have no exit";
        var evidence = hasLeft is null ? share : $"{share}, {ending}";
        reading.Questions.Add(Question.AboutStatus(column.Header, value.Key, evidence, leaves));
        return leaves ? PolicyStatus.Lapsed : PolicyStatus.InForce;
    }
}
