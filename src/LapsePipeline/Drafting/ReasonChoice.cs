using LapsePipeline.Intake.Evidence;
using LapsePipeline.Intake.Statuses;
using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>
/// Once it is known who left: a further column that says why, since some reasons are no lapse.
/// </summary>
internal sealed class ReasonChoice(ColumnSample sample, Reading reading)
{
    private const string Part = nameof(ColumnSettings.ExitReason);

    private readonly WordedFlags _words = new(sample, reading);

    private SampledColumn? Exits => field ??= sample.Named(reading.Input.Columns.LapseDate);

    private SampledColumn? Status => field ??= sample.Named(reading.Input.Columns.Status);

    public void Choose()
    {
        var columns = reading.Given.ExitReason is { } given
            ? sample.Columns.Where(column => column == sample.Named(given))
            : sample.Usable.Where(reading.IsFree);
        var reasons = columns.FirstOrDefault(column => KindsIn(column).Any(MayBeNoLapse));
        if (reasons is null)
            return;

        reading.Choose(
            Part,
            reasons,
            "some of its words are only for leavers, and may be no lapse"
        );
        var kinds = KindsIn(reasons).Where(word => StatusWords.PlainMeaning(word) is null).ToList();
        if (kinds.Count > 0)
            reading.Statuses ??= new StatusMeanings(reasons.Header);

        foreach (var word in kinds.Where(word => reading.Statuses?.Of(word) is null))
        {
            var meaning = _words.Meaning(word);
            reading.Statuses?.Add(word, meaning ?? PolicyStatus.Lapsed);
            if (meaning is null && MayBeNoLapse(word))
                reading.Questions.Add(QuestionOf(reasons, word));
        }

        var asLapses = kinds
            .Where(word => _words.Meaning(word) is null && !MayBeNoLapse(word))
            .ToList();
        if (asLapses.Count > 0)
            reading.Notes.Add(
                $"These reasons count as lapses: {DraftWriter.QuotedList(asLapses)}."
            );
    }

    private static bool MayBeNoLapse(string word) =>
        StatusWords.PlainMeaning(word) == PolicyStatus.OtherExit
        || HeaderHint.OtherExit.IsIn(word)
        || HeaderHint.Continuation.IsIn(word);

    private static Question QuestionOf(SampledColumn reasons, string word) =>
        Question.AboutStatus(reasons.Header, word, "a reason for leaving", hasLeft: true) with
        {
            Options = [nameof(PolicyStatus.OtherExit), nameof(PolicyStatus.Lapsed)],
        };

    // A word whose rows the status already calls other exits tells nothing more.
    private IEnumerable<string> KindsIn(SampledColumn column) =>
        ExitKinds
            .In(column, HasLeftByCutOff)
            .Where(word => column.Values[word].Share(CountsAsLapse) > 0.5);

    private bool HasLeftByCutOff(int row) =>
        reading.HasLeft(row)
        && !(Exits is { IsDates: true } dates && dates.Days[row] > reading.CutOff);

    private bool CountsAsLapse(int row)
    {
        if (Status is { } status)
            return reading.Statuses?.Of(status.Cells[row]) == PolicyStatus.Lapsed;
        return sample.Named(reading.Input.Columns.OtherExitDate)?.Has(row) != true;
    }
}
