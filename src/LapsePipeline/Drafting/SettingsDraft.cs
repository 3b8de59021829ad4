using LapsePipeline.Intake;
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
        var extract = new ExtractReading(file, answers, Days.Of(today), cancellation);
        var factors = new FactorChoice(extract);
        _reading = extract.Reading;

        ExtractProfile? profile = null;
        try
        {
            using var whole = new Extract(path, AsDrafted(settings), today, cancellation);
            profile = ExtractProfile.Of(whole, path, extract, factors.AgeColumn);
            Learn(profile, path);
        }
        catch (LapseException refusal) when (IsMendedBySettings(refusal))
        {
            _problem = refusal.Message;
        }

        // A rising age is stored all the same, so that each run says why it is no factor.
        var risingAge = profile?.RisingAge is null ? null : factors.AgeColumn?.Header;
        var changing = factors.Changing.Select(factor => factor.SourceColumn());
        WriteOpening(path, otherSections);
        new InputDraft(_reading, file.Header, _writer).Write(
            factors.Categories.Concat(changing).Append(risingAge).OfType<string>(),
            _problem
        );
        if (profile is not null)
            new StudyDraft(profile, _reading, factors, _writer).Write();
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
        _problem is null
            ? Questions.Select(Task)
            :
            [
                $"{_problem} Then draft the rest with 'lapse init FILE --force'.",
                .. Questions.Select(Task),
            ];

    /// <summary>What was seen that may change the study.</summary>
    public List<string> Notes => _reading.Notes;

    public string Text => _writer.Text;

    private static string Task(Question question) =>
        question.Status is null
            ? $"{question.Text} Set {question.Setting} to {question.Candidates}."
            : $"{question.Text} Put it in a list of {question.Setting}.";

    // Such a refusal names the key to set, as in "Set Input.DateFormat to ...".
    private static bool IsMendedBySettings(LapseException refusal) =>
        refusal.Code == ExitCode.InputRefused
        && refusal.Message.Contains("Input.", StringComparison.Ordinal);

    // The study is drafted afresh, so an earlier one must not demand its columns.
    private LapseSettings AsDrafted(LapseSettings settings)
    {
        var statuses = _reading.Statuses?.WithBuiltInWords(_reading.Answers.Input.Statuses)
            ?? new StatusSettings();
        return settings with
        {
            Input = _reading.Input with { Statuses = statuses },
            Study = new StudySettings { Factors = [] },
        };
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
        if (_reading.Statuses is not null)
            Notes.Add($"Confirm the statuses. {_reading.Statuses.Summary(profile.Statuses)}");
        if (profile.Rejects.Count > 0)
        {
            var reasons = string.Join(" ", profile.Rejects.Summary(path));
            Notes.Add(
                $"{profile.Rejects.Count:N0} of {Rows:N0} rows would be set aside. {reasons}"
            );
        }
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
    }
}
