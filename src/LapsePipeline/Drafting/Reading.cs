using LapsePipeline.Intake.Evidence;
using LapsePipeline.Intake.Judging;
using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>A column's part, and the evidence for it.</summary>
internal sealed record Finding(string Key, string Column, string Evidence);

/// <summary>
/// How an extract is to be read, as far as it has been worked out. An open question has its
/// likeliest answer for now, so that the rest can be drafted too.
/// </summary>
internal sealed class Reading(Answers answers)
{
    public Answers Answers => answers;

    public InputSettings Input { get; } =
        answers.Input with
        {
            Columns = answers.Input.Columns with { },
        };

    public ColumnSettings Given => answers.Input.Columns;

    public List<Finding> Findings { get; } = [];

    public List<Question> Questions { get; } = [];

    /// <summary>What was decided that is no column's part.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Null without a status column.</summary>
    public StatusMeanings? Statuses { get; set; }

    /// <summary>Whether a row of the sample, one for each policy, is of one that left.</summary>
    public Func<int, bool> HasLeft { get; set; } = _ => false;

    /// <summary>Why the study must end before the data does, if it must.</summary>
    public Doubt? DoubtOfLastDays { get; init; }

    /// <summary>Where each row is a term: the header of the day that it ends.</summary>
    public string? EndOfTerm { get; set; }

    public int? CutOff => DoubtOfLastDays?.CutOff;

    /// <summary>The columns that have a part.</summary>
    public IEnumerable<string> Taken =>
        typeof(ColumnSettings)
            .GetProperties()
            .Select(part => part.GetValue(Input.Columns))
            .OfType<string>();

    /// <param name="part">As Input.Columns names it.</param>
    public SampledColumn Choose(string part, SampledColumn column, string evidence)
    {
        var isGiven = typeof(ColumnSettings).GetProperty(part)?.GetValue(Given) is not null;
        Answers.Set(Input, Question.KeyOf(part), column.Header);
        Findings.Add(
            new Finding(Question.KeyOf(part), column.Header, isGiven ? "as you said" : evidence)
        );
        return column;
    }

    /// <summary>Asks which column has a part, and takes the first for now.</summary>
    /// <param name="mayBeNone">Whether "none of them" is an answer.</param>
    public SampledColumn AskColumn(
        string part,
        string text,
        List<SampledColumn> candidates,
        bool mayBeNone = false
    )
    {
        var headers = candidates.Select(column => column.Header);
        Ask(Question.KeyOf(part), text, mayBeNone ? [.. headers, ""] : [.. headers]);
        return candidates[0];
    }

    public void Ask(string key, string text, params IReadOnlyList<string> options)
    {
        Questions.Add(new Question(key, text, options));
        Answers.Set(Input, key, options[0]);
    }

    /// <summary>Says that a column has no bearing, so that no load warns of it.</summary>
    public void Ignore(SampledColumn column, string why)
    {
        if (Input.Ignores(column.Header))
            return;

        Input.Ignore = [.. Input.Ignore ?? [], column.Header];
        Notes.Add($"{column.Quoted} is ignored: {why}.");
    }

    /// <param name="part">As Input.Columns names it.</param>
    public bool IsOpen(string part) => Questions.Exists(open => open.Key == Question.KeyOf(part));

    /// <summary>Takes back a part, with whatever was said or asked of it.</summary>
    public void Withdraw(string part)
    {
        var key = Question.KeyOf(part);
        Answers.Set(Input, key, "");
        Findings.RemoveAll(finding => finding.Key == key);
        Questions.RemoveAll(question => question.Key == key);
    }

    /// <summary>Asks first of all about something that this reading took as given.</summary>
    public void Reopen(Question question)
    {
        Findings.RemoveAll(finding => finding.Key == question.Key);
        Questions.Insert(0, question);
    }

    public bool IsFree(SampledColumn column) =>
        !Taken.Contains(column.Header) && !Input.Ignores(column.Header);
}
