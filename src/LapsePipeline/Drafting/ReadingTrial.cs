using LapsePipeline.Intake;
using LapsePipeline.Intake.Evidence;
using LapsePipeline.Intake.Formats;
using LapsePipeline.Intake.Judging;
using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>An extract that is being drafted, with its sample.</summary>
internal sealed record DraftSource(
    TableFile File,
    ColumnSample Sample,
    LapseSettings Settings,
    DateOnly Today,
    CancellationToken Cancellation
);

/// <summary>
/// Works out how to read an extract, reads it that way, and checks what follows. Where the check
/// knows a better reading, that one is tried in its turn.
/// </summary>
internal sealed class ReadingTrial
{
    private ReadingTrial(DraftSource source, Answers answers, Doubt? cutOff)
    {
        var reading = new Reading(answers) { DoubtOfLastDays = cutOff };
        Extract = new ExtractReading(source.File, source.Sample, reading, source.Cancellation);
        Factors = new FactorChoice(Extract);
        Settings = AsDrafted(source.Settings);
        try
        {
            using var whole = new Extract(source.File, Settings, source.Today, source.Cancellation);
            Profile = ExtractProfile.Of(whole, Extract, Factors.AgeColumn);
            Doubts = [.. Profile.Doubts.ExceptBy(Reading.Input.Accept ?? [], doubt => doubt.Code)];
        }
        catch (LapseException refusal) when (IsMendedBySettings(refusal))
        {
            Problem = refusal.Message;
        }
    }

    public ExtractReading Extract { get; }

    public Reading Reading => Extract.Reading;

    public FactorChoice Factors { get; }

    /// <summary>Those under which the extract was read.</summary>
    public LapseSettings Settings { get; }

    /// <summary>Null if the extract could not be read to its end.</summary>
    public ExtractProfile? Profile { get; }

    /// <summary>Why not, if a setting could mend that.</summary>
    public string? Problem { get; }

    /// <summary>Those that nothing has mended, and that the user has not accepted.</summary>
    public List<Doubt> Doubts { get; } = [];

    /// <summary>
    /// Why the reading cannot be right, unless an open choice of columns may change it.
    /// </summary>
    public Doubt? Disproof =>
        Reading.Questions.Exists(question => question.Status is null)
            ? null
            : Doubts.Find(doubt => doubt.IsCertain);

    public static ReadingTrial Of(DraftSource source, Answers answers)
    {
        var trial = new ReadingTrial(source, answers, cutOff: null);
        var question = answers.Input.Columns.PolicyId is null ? trial.QuestionOfId() : null;
        if (question is not null)
        {
            answers = answers.With(question, question.Options[0]);
            trial = new ReadingTrial(source, answers, cutOff: null);
        }

        var isBeyondMending = trial.Doubts.Exists(doubt =>
            doubt is { IsCertain: true, CutOff: null }
        );
        if (!isBeyondMending && trial.Doubts.Find(doubt => doubt.CutOff is not null) is { } cutOff)
            trial = new ReadingTrial(source, answers, cutOff);

        if (question is not null)
            trial.Reading.Reopen(question);
        else
            trial.AcceptOwnId();
        return trial;
    }

    // Such a refusal names the key to set, as in "Set Input.DateFormat to ...".
    private static bool IsMendedBySettings(LapseException refusal) =>
        refusal.Code == ExitCode.InputRefused
        && refusal.Message.Contains("Input.", StringComparison.Ordinal);

    private Question? QuestionOfId()
    {
        if (Doubts.Find(doubt => doubt.BetterId is not null)?.BetterId is not { } better)
            return null;

        var text =
            $"'{better}' repeats on rows that seem to be of one "
            + "policy. Which column is the policy id?";
        var key = Question.KeyOf(nameof(ColumnSettings.PolicyId));
        return new Question(key, text, [better, Reading.Input.Columns.PolicyId ?? ""]);
    }

    // Whoever has chosen the id has answered that doubt.
    private void AcceptOwnId()
    {
        if (Doubts.Find(doubt => doubt.BetterId is not null) is not { } doubt)
            return;

        Answers.Set(Reading.Input, nameof(InputSettings.Accept), doubt.Code);
        Doubts.Remove(doubt);
    }

    // The study is drafted afresh, so an earlier one must not demand its columns.
    private LapseSettings AsDrafted(LapseSettings settings)
    {
        var statuses = Reading.Statuses?.WithBuiltInWords(Reading.Answers.Input.Statuses)
            ?? new StatusSettings();
        return settings with
        {
            Input = Reading.Input with { Statuses = statuses },
            Study = new StudySettings
            {
                Factors = [],
                CutOff = Reading.CutOff is { } day ? Days.ToDate(day) : null,
            },
        };
    }
}
