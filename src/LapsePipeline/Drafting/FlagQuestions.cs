using LapsePipeline.Intake.Evidence;
using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>Finds the column that says who left where no date bears one out, or asks.</summary>
internal sealed class FlagQuestions(ColumnSample sample, Reading reading, StatusChoice status)
{
    private const string LastSeenPart = nameof(ColumnSettings.LastSeenDate);
    private const int MostValuesOfFlag = 6;
    private const int DaysInThreeMonths = 92;
    private const double Most = 0.8;
    private const double Few = 0.1;

    private readonly WordedFlags _words = new(sample, reading);

    public bool HasCandidates => Candidates().Count > 0;

    public void SettleBesideDuration()
    {
        var worded = _words.Plainest();
        var named = Named();
        if (worded is [var only])
            status.Take(only, only.HasLeft, "its name and its values");
        else if (worded.Count > 1)
            Ask("Which column says who left?", worded.ConvertAll(flag => flag.Column));
        else if (named is [var onlyNamed])
            Take(onlyNamed, "its name");
        else if (Candidates() is [var onlyCandidate])
            Take(onlyCandidate, "no other column could say who left");
        else
            Ask("Which column says who left?", Candidates());

        NoteFlagsOfOtherExits();
    }

    /// <param name="ends">It has a date on every row.</param>
    public void SettleBesideEndDates(SampledColumn ends)
    {
        var text =
            $"Every row has a {ends.Quoted}. Which column says who left? With none (\"\"), all "
            + "whose date has passed did.";
        if (sample.Named(reading.Given.Status) is { } given)
        {
            Take(given, evidence: "");
            AskIfLastSeen(ends);
        }
        else if (reading.Given.Status == "" || !HasCandidates)
        {
            LetDatesDecide(ends);
        }
        else if (Named().Count > 0)
        {
            Ask(text, Candidates(), mayBeNone: true);
        }
        else
        {
            var headers = Candidates().Select(column => column.Header);
            reading.Ask(Question.KeyOf(StatusChoice.Part), text, ["", .. headers]);
            LetDatesDecide(ends);
        }
    }

    /// <summary>
    /// Beside "in force", an end date long past may be the last sight of a policy, or just stale.
    /// </summary>
    public void AskIfLastSeen(SampledColumn ends)
    {
        var leavers = sample.AllRows.Where(reading.HasLeft).ToList();
        var stayers = sample.AllRows.Except(leavers).ToList();
        var longAgo = leavers.Select(row => ends.Days[row]).Quantile(0.98) - DaysInThreeMonths;
        var endedEarlier = stayers.Share(row => ends.Has(row) && ends.Days[row] < longAgo);
        var isInDoubt = stayers.Share(ends.Has) >= Most && endedEarlier >= Few;
        if (reading.Given.LastSeenDate is not null || !isInDoubt)
            return;

        var text =
            $"{endedEarlier:0%} of those in force have a {ends.Quoted} long past. Is it the last "
            + "day that they were observed, or is it to be ignored (\"\")?";
        reading.AskColumn(LastSeenPart, text, [ends], mayBeNone: true);
    }

    private IEnumerable<SampledColumn> Categories() =>
        sample.Usable.Where(column =>
            reading.IsFree(column) && column.IsCategory && column.Values.Count <= MostValuesOfFlag
        );

    private List<SampledColumn> Named()
    {
        if (sample.Named(reading.Given.Status) is { } given)
            return [given];

        var worded = _words.All().Select(flag => flag.Column);
        return [.. worded.Union(Categories().Where(StatusChoice.IsNamed))];
    }

    // The likeliest first.
    private List<SampledColumn> Candidates() =>
        [.. Named().Union(Categories().OrderBy(column => column.Values.Count))];

    private void Take(SampledColumn column, string evidence) =>
        Interpret(reading.Choose(StatusChoice.Part, column, evidence));

    private void Ask(string text, List<SampledColumn> candidates, bool mayBeNone = false) =>
        Interpret(reading.AskColumn(StatusChoice.Part, text, candidates, mayBeNone));

    private void Interpret(SampledColumn column)
    {
        var flag = _words.All().Find(worded => worded.Column == column);
        status.Interpret(column, flag is null ? null : flag.HasLeft);
    }

    private void LetDatesDecide(SampledColumn ends) =>
        reading.HasLeft = row => ends.HasPassed(row, sample.Today);

    // A load reads one status, and so cannot tell these policies from those in force.
    private void NoteFlagsOfOtherExits()
    {
        foreach (var column in Categories().Where(column => column.Suggests(HeaderHint.OtherExit)))
        {
            var marked = sample.AllRows.Where(row => YesOrNo.IsYes(column.Cells[row])).ToList();
            if (marked.Count > 0 && !marked.Any(reading.HasLeft))
            {
                reading.Notes.Add(
                    $"{column.Quoted} marks exits that the status lacks. They count as in force "
                        + "until their duration ends, which leaves the rates of lapse right."
                );
            }
        }
    }
}
