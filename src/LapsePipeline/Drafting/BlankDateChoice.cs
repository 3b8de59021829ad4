using LapsePipeline.Intake.Evidence;
using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>
/// Sorts out the dates that follow the inception and are often blank, where no flag helps.
/// </summary>
internal sealed class BlankDateChoice(ColumnSample sample, Reading reading)
{
    private const string OtherExitPart = nameof(ColumnSettings.OtherExitDate);
    private const string ReinstatementPart = nameof(ColumnSettings.ReinstatementDate);
    private const int AboutAYear = 400;

    /// <returns>The lapse date, and then any other column of exits.</returns>
    public List<SampledColumn> Choose(List<SampledColumn> dates)
    {
        var exits = WithoutEvents(dates);
        var lapse = sample.Named(reading.Given.LapseDate) is { } given
            ? reading.Choose(LapseDateChoice.Part, given, evidence: "")
            : ChooseLapse(exits);

        foreach (var column in dates.Except([lapse, .. exits]).Where(reading.IsFree))
            reading.Ignore(column, "it is a date within a policy's life, and ends none");

        var others = exits.FindAll(column => column != lapse && reading.IsFree(column));
        var undoing = others.FindAll(column =>
            column.Suggests(HeaderHint.Reinstatement)
            || (column.MayUndo(lapse) && !IsNamedExit(column))
        );
        ChooseReinstatement(undoing);

        // A load reads a second column with a usual name for lapses by itself.
        var further = others.FindAll(column =>
            ColumnNames.ExitColumnOf(column.Header) == ExitColumn.Lapse
        );
        ChooseOtherExit([.. others.Except(undoing).Except(further)], lapse);
        var otherExits = sample.Named(reading.Input.Columns.OtherExitDate);
        return otherExits is { IsDates: true }
            ? [lapse, .. further, otherExits]
            : [lapse, .. further];
    }

    private static bool IsNamedExit(SampledColumn column) =>
        column.Suggests(HeaderHint.Exit) || column.Suggests(HeaderHint.OtherExit);

    private List<SampledColumn> WithoutEvents(List<SampledColumn> dates)
    {
        var candidates = HeaderHint.Event.Avoid(dates);

        bool MayBeExit(SampledColumn column) =>
            IsNamedExit(column)
            || !candidates.Exists(other => other != column && IsNoExitBeside(column, other));

        return candidates.Exists(MayBeExit) ? candidates.FindAll(MayBeExit) : candidates;
    }

    // A claim comes before an exit, and a next renewal is given to everyone who has none.
    private bool IsNoExitBeside(SampledColumn column, SampledColumn exits)
    {
        var isForStayers =
            sample.AllRows.Share(row => column.Has(row) != exits.Has(row))
                >= SampledColumn.NearlyAll
            && column.FilledDays().Spread() <= AboutAYear
            && exits.FilledDays().Spread() > AboutAYear;
        return isForStayers || column.IsWithinLifeTo(exits);
    }

    private SampledColumn ChooseLapse(List<SampledColumn> exits)
    {
        var evidence = "it follows the inception, and is often blank";
        var candidates = HeaderHint
            .OtherExit.Avoid(HeaderHint.Reinstatement.Avoid(exits))
            .Where(column => !exits.Exists(other => column.MayUndo(other) && !IsNamedExit(column)))
            .OrderByDescending(column => column.Filled.Length)
            .ToList();
        if (candidates.TrueForAll(column => column.IsFilledAlike(candidates[0])))
            return new LapseDateChoice(reading).Among(candidates, evidence);

        var usual = candidates.Find(column =>
            column == sample.WithUsualName(ColumnNames.LapseDate)
        );
        var named = usual is null
            ? candidates.FindAll(column => column.Suggests(HeaderHint.Lapse))
            : [usual];
        return named is [var only]
            ? reading.Choose(LapseDateChoice.Part, only, $"{evidence}, and its name says lapse")
            : reading.AskColumn(
                LapseDateChoice.Part,
                "Several dates could be exits. Which is the lapse?",
                candidates
            );
    }

    private void ChooseReinstatement(List<SampledColumn> candidates)
    {
        if (reading.Input.Columns.ReinstatementDate is not null || candidates.Count == 0)
            return;

        if (candidates.Find(column => column.Suggests(HeaderHint.Reinstatement)) is { } named)
            reading.Choose(
                ReinstatementPart,
                named,
                "it follows some lapses, and its name suggests it"
            );
        else
            reading.AskColumn(
                ReinstatementPart,
                "A date comes only after some lapses. Does it undo them?",
                candidates,
                mayBeNone: true
            );
    }

    private void ChooseOtherExit(List<SampledColumn> candidates, SampledColumn lapse)
    {
        if (reading.Input.Columns.OtherExitDate is not null || candidates.Count == 0)
            return;

        if (candidates is [var only] && only.Suggests(HeaderHint.OtherExit))
        {
            reading.Choose(OtherExitPart, only, "a second kind of exit, and its name says which");
            return;
        }

        // While the lapse date is open, it too may turn out to be the other exit.
        var isLapseOpen = reading.IsOpen(LapseDateChoice.Part);
        reading.AskColumn(
            OtherExitPart,
            "Which date is an exit that is no lapse, such as a death?",
            isLapseOpen ? [.. candidates, lapse] : candidates,
            mayBeNone: true
        );
    }
}
