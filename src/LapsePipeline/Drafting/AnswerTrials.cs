using LapsePipeline.Intake.Evidence;

namespace LapsePipeline.Drafting;

/// <summary>
/// Tries each answer to the first questions on a sample. So a question offers only what could work,
/// and shows what each answer would count.
/// </summary>
internal sealed class AnswerTrials
{
    private const int MostQuestions = 3;
    private const int MostOptions = 16;
    private const int MostRows = 5_000;
    private const double MostSetAside = 0.2;

    private readonly DraftSource _sample;
    private readonly ReadingTrial _current;
    private readonly Answers _answers;
    private readonly double _scale;

    public AnswerTrials(DraftSource source, ReadingTrial current, Answers answers)
    {
        var rows = current.Extract.SomePolicies(MostRows);
        var sample = new ColumnSample(
            source.File.Header,
            rows,
            rows.Count,
            answers.Input,
            Days.Of(source.Today)
        );
        _sample = source with { File = source.File.With(rows), Sample = sample };
        _current = current;
        _answers = answers;
        _scale = (double)source.Sample.RowsInFile / Math.Max(1, rows.Count);
    }

    /// <summary>Refuses the extract if no answer to the first question could work.</summary>
    public void Improve(List<Question> questions)
    {
        var places = Enumerable
            .Range(0, questions.Count)
            .Where(place => IsWorthTrying(questions[place]));
        foreach (var place in places.Take(MostQuestions).ToList())
        {
            var question = questions[place];
            var results = new Result[question.Options.Count];
            Parallelism.For(
                results.Length,
                option => results[option] = Try(question, question.Options[option]),
                _sample.Cancellation
            );

            var workable = Array.FindAll(results, result => result.Works);
            var areAllRefused = Array.TrueForAll(results, result => result.Refusal is not null);
            if (place == 0 && areAllRefused && results[0].Refusal is { } refusal)
                throw refusal;
            if (workable.Length > 0)
                questions[place] = With(question, workable);
        }
    }

    private static bool IsWorthTrying(Question question) =>
        question.Status is null && question.Options.Count <= MostOptions;

    private static Question With(Question question, Result[] workable)
    {
        Dictionary<string, string>? IfTelling(Func<Result, string?> outcomeOf)
        {
            var known = workable
                .Where(result => outcomeOf(result) is not null)
                .ToDictionary(result => result.Option, result => $"{outcomeOf(result)}");
            return known.Values.Distinct().Count() > 1 ? known : null;
        }

        // A unit or a first day changes no count, only when things happened.
        return question with
        {
            Options = Array.ConvertAll(workable, result => result.Option),
            Outcomes = IfTelling(result => result.Counts)
                ?? IfTelling(result => result.Extent)
                ?? [],
        };
    }

    private Result Try(Question question, string option)
    {
        try
        {
            var trial = ReadingTrial.Of(_sample, _answers.With(question, option));
            if (trial.Disproof is { } doubt)
                return new Result(option, Works: false)
                {
                    Refusal = SettingsDraft.Refusal(_sample.File.Name, doubt),
                };
            if (trial.Profile is not { } profile)
                return new Result(option, Works: true);

            return new Result(
                option,
                Works: ShareSetAside(profile) <= MostSetAside + ShareSetAsideAnyway()
            )
            {
                Counts = Describe(profile.Timeline.Outline()),
                Extent = ExtentOf(profile.Timeline),
            };
        }
        catch (LapseException refusal) when (refusal.Code == ExitCode.InputRefused)
        {
            return new Result(option, Works: false) { Refusal = refusal };
        }
    }

    private static double ShareSetAside(ExtractProfile profile) =>
        (double)profile.Rejects.Count / Math.Max(1, profile.Rows);

    private static string ExtentOf(PolicyTimeline timeline) =>
        timeline.Outline() is { LastDate: { } last } book
            ? $"from {book.FirstInception} to {last}"
            : $"the longest lasted {timeline.LongestDays / 365.25:0.#} years";

    private double ShareSetAsideAnyway() =>
        _current.Profile is { } profile ? Math.Min(MostSetAside, ShareSetAside(profile)) : 0;

    private string Describe(BookOutline book) =>
        (_scale > 1 ? "about " : "")
        + $"{_scale * book.Lapses:N0} lapses, {_scale * book.OtherExits:N0} other "
        + $"exits, {_scale * book.InForce:N0} in force";

    private sealed record Result(string Option, bool Works)
    {
        public string? Counts { get; init; }

        public string? Extent { get; init; }

        public LapseException? Refusal { get; init; }
    }
}
