using LapsePipeline.Intake;
using LapsePipeline.Intake.Evidence;
using LapsePipeline.Intake.Judging;
using LapsePipeline.Intake.Rejects;
using LapsePipeline.Intake.Statuses;
using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>
/// A commented settings file for an extract. It states the evidence for what it chose, and marks
/// what the values could not decide.
/// </summary>
internal sealed class SettingsDraft
{
    private readonly DraftWriter _writer = new();
    private readonly Reading _reading;
    private readonly string? _problem;

    // Why a load would refuse the file as drafted.
    private readonly List<string> _obstacles = [];

    /// <param name="settings">Its Input section is in <paramref name="answers"/>.</param>
    /// <param name="otherSections">Lines of an earlier settings file to keep as they are.</param>
    public SettingsDraft(
        string path,
        LapseSettings settings,
        Answers answers,
        IEnumerable<string> otherSections,
        DateOnly today,
        CancellationToken cancellation
    )
    {
        var file = Extract.FindTable(path, settings with { Input = answers.Input });
        var sample = ColumnSample.Of(file, answers.Input, Days.Of(today), cancellation);
        var source = new DraftSource(file, sample, settings, today, cancellation);
        var trial = ReadingTrial.Of(source, answers);
        _reading = trial.Reading;
        _problem = trial.Problem;
        SettleQuestions(source, trial, answers);

        var factors = new DraftedFactors([], [], []);
        if (trial.Profile is { } profile)
        {
            Learn(profile, path);
            factors = trial.Factors.Draft(
                SampleDrivers.Of(source, trial, profile),
                profile.RisingAge
            );
        }

        WriteOpening(path, otherSections);
        new InputDraft(_reading, file.Header, _writer).Write(factors.Kept, _problem);
        if (trial.Profile is not null)
            new StudyDraft(trial.Profile, _reading, trial.Factors, factors, _writer).Write();
        _writer.Close("}");
    }

    /// <summary>0 if the extract could not be read to its end.</summary>
    public long Rows { get; private set; }

    /// <summary>Null while anything is left to do.</summary>
    public BookOutline? Book { get; private set; }

    public IReadOnlyList<Finding> Findings => _reading.Findings;

    public IReadOnlyList<Question> Questions => _reading.Questions;

    /// <summary>What must be settled before a run.</summary>
    public IEnumerable<string> ToDo =>
        [
            .. _problem is null
                ? []
                : new[] { $"{_problem} Then draft the rest with 'lapse init FILE --force'." },
            .. Questions.Select(Task),
            .. _obstacles,
        ];

    /// <summary>What was seen that may change the study.</summary>
    public List<string> Notes => _reading.Notes;

    public string Text => _writer.Text;

    public static LapseException Refusal(string path, Doubt doubt) =>
        LapseException.Refused(
            $"{path} cannot serve. It {doubt.Evidence} {doubt.Fix} If it was read "
                + $"rightly, draft it with --accept {doubt.Code}."
        );

    private static string Task(Question question) =>
        question.Status is null
            ? string.Join(
                ' ',
                [
                    $"{question.Text} Set {question.Setting} to {question.Candidates}.",
                    .. question.Consequences,
                ]
            )
            : $"{question.Text} Put it in a list of {question.Setting}.";

    // A reading that cannot be right is refused, and a doubtful one becomes a question.
    private void SettleQuestions(DraftSource source, ReadingTrial trial, Answers answers)
    {
        if (trial.Disproof is { } disproof)
            throw Refusal(source.File.Name, disproof);

        if (Questions.Count > 0)
            new AnswerTrials(source, trial, answers).Improve(_reading.Questions);
        else if (trial.Doubts is [var doubt, ..])
            _reading.Ask(
                nameof(InputSettings.Accept),
                $"It {doubt.Evidence} {doubt.Fix} Is it right as it is?",
                doubt.Code
            );
    }

    private void Learn(ExtractProfile profile, string path)
    {
        Rows = profile.Rows;
        _reading.Input.DateFormat ??= profile.DateOrder switch
        {
            DateOrder.DayFirst => "dd/MM/yyyy",
            DateOrder.MonthFirst => "MM/dd/yyyy",
            DateOrder.YearFirst => "yy/MM/dd",
            _ => null,
        };
        if (_reading.Statuses is { } statuses)
            LearnRareStatuses(profile, statuses);

        Notes.AddRange(profile.Warnings.Select(warning => warning.Message));

        // While anything is open the counts rest on a guess, and would mislead.
        if (Questions.Count > 0)
            return;

        Book = profile.Timeline.Outline();
        if (_reading.Statuses is not null && profile.Layout.HasStatus)
            Notes.Add($"Confirm the statuses. {_reading.Statuses.Summary(profile.Statuses)}");
        if (profile.Rejects.Count > 0)
            LearnRejects(profile, path);
        if (profile.CutShort() is { } cut)
            _obstacles.Add($"A load would refuse the file: it {cut.Evidence} {cut.Fix}");
    }

    private void LearnRejects(ExtractProfile profile, string path)
    {
        var rejected = profile.Rejects.Count;
        var reasons = string.Join(" ", profile.Rejects.Summary(path));
        Notes.Add($"{rejected:N0} of {Rows:N0} rows would be set aside. {reasons}");
        if (!new RejectedShare(_reading.Input).IsExceeded(rejected, Rows))
            return;

        var enough = Math.Min(1, Math.Floor(100.0 * rejected / Rows + 1) / 100);
        _obstacles.Add(
            "A load would refuse the file for those rows. Mend them or, to go on without "
                + $"them, set Input.MaxRejectedShare to {enough}."
        );
    }

    // Those that the sample lacked, or that only a policy's earlier periods have.
    private void LearnRareStatuses(ExtractProfile profile, StatusMeanings statuses)
    {
        var unknown = profile.Statuses.Where(status => statuses.Of(status.Key) is null);
        foreach (var (word, rows) in unknown)
        {
            var meaning = _reading.Answers.MeaningOf(word) ?? StatusWords.PlainMeaning(word);
            statuses.Add(word, meaning ?? PolicyStatus.InForce);
            if (meaning is null)
                _reading.Questions.Add(
                    Question.AboutStatus(statuses.Column, word, $"{rows:N0} rows", hasLeft: true)
                );
        }
    }

    private void WriteOpening(string path, IEnumerable<string> otherSections)
    {
        var file = DraftWriter.ToJson(Path.GetFileName(path));
        _writer.Comment(
            $"Drafted from {file}. Every key is optional; docs/settings.md describes them all."
        );

        _writer.Open("{");
        foreach (var section in otherSections)
            _writer.Line($"{section},");

        // Someone who has a Worker section has chosen for themselves.
        if (
            otherSections.Any(section =>
                section.StartsWith("\"Worker\"", StringComparison.OrdinalIgnoreCase)
            )
        )
            return;

        _writer.Open("\"Worker\": {");
        _writer.Comment(
            "A run with one of these warnings stays off the dashboards until 'lapse approve'."
        );
        _writer.Setting(nameof(WorkerSettings.HoldOn), WarningCodes.WorthHolding);
        _writer.DropLastComma();
        _writer.Close("},");
    }
}
