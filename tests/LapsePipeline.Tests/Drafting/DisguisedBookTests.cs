using LapsePipeline.Drafting;

namespace LapsePipeline.Tests.Drafting;

/// <summary>With no name to go by, a draft is right, or asks and is then right.</summary>
public sealed class DisguisedBookTests(ITestOutputHelper output)
{
    // No values could show which of two codes is the lapse, which of two ids is the policy's, or
    // where day numbers start.
    private static readonly BookShape[] AlwaysAsked =
    [
        BookShape.StatusInCodes,
        BookShape.VersionsWithRowIds,
        BookShape.DaysFrom1960,
    ];

    public static TheoryData<BookShape> Shapes => [.. Enum.GetValues<BookShape>()];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void A_book_of_each_shape_is_read_rightly(BookShape shape) =>
        CountQuestions(shape, seed: 0);

    [Fact]
    public void Two_codes_for_exits_are_each_asked_about() =>
        Assert.Equal(2, CountQuestions(BookShape.StatusInCodes, seed: 1));

    [Fact]
    [Trait("Category", "Slow")]
    public void None_of_many_books_is_misread_and_four_in_five_need_no_question()
    {
        const int booksOfEachShape = 16;
        var shapes = Enum.GetValues<BookShape>().Except(AlwaysAsked).ToArray();
        var unasked = new Dictionary<BookShape, int>();

        Assert.All(shapes, shape =>
        {
            var seeds = Enumerable.Range(1, booksOfEachShape);
            unasked[shape] = seeds.Count(seed => CountQuestions(shape, seed) == 0);
            output.WriteLine($"{shape}: {unasked[shape]} of {booksOfEachShape} need no question");
        });

        var share = (double)unasked.Values.Sum() / (shapes.Length * booksOfEachShape);
        Assert.True(share >= 0.8, $"Only {share:P1} needed no question.");
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_wrong_answer_is_caught_or_its_counts_were_shown()
    {
        var fates = new List<string>();
        foreach (var shape in Enum.GetValues<BookShape>())
        {
            for (var seed = 1; seed <= 3; seed++)
                fates.AddRange(FatesOfWrongAnswers(new DisguisedBook(shape, seed)));
        }

        foreach (var (fate, answers) in fates.Order().CountBy(fate => fate))
            output.WriteLine($"{fate}: {answers}");
        Assert.DoesNotContain(fates, fate =>
            fate.StartsWith("silent: Columns.", StringComparison.Ordinal)
        );
    }

    private static IEnumerable<string> FatesOfWrongAnswers(DisguisedBook book)
    {
        using var rightly = new Workspace();
        var csv = book.Csv();
        var file = rightly.Write("book.csv", csv);
        var questions = rightly.Interview(file, book.TrueAnswer);
        rightly.Load(file);

        foreach (var question in questions)
        {
            foreach (var wrong in question.Options.Except([book.TrueAnswer(question)]))
                yield return FateOf(question, wrong);
        }

        string FateOf(Question question, string wrong)
        {
            string Answer(Question asked) =>
                asked.Text == question.Text ? wrong
                : asked.Status is null && asked.Options.Contains(book.TrueAnswer(asked))
                    ? book.TrueAnswer(asked)
                : questions.Exists(known => known.Text == asked.Text) ? book.TrueAnswer(asked)
                : asked.Options[0];

            using var workspace = new Workspace();
            try
            {
                var asked = workspace.Interview(file, Answer);
                var warnings = workspace.Load(file).Warnings;
                if (workspace.Book().SequenceEqual(rightly.Book()))
                    return "harmless";
                if (asked.Exists(IsDoubt) || warnings.Count > 0)
                    return "doubted";

                return question.Outcomes.ContainsKey(wrong)
                    ? "counts shown"
                    : $"silent: {question.Key}";
            }
            catch (LapseException refusal) when (refusal.Code == ExitCode.InputRefused)
            {
                return "refused";
            }
        }
    }

    private static bool IsDoubt(Question question) => question.Key == "Accept";

    // Fails unless the stored book is the true one, and nothing doubts it.
    private static int CountQuestions(BookShape shape, int seed)
    {
        using var workspace = new Workspace();
        var book = new DisguisedBook(shape, seed);
        var file = workspace.Write("book.csv", book.Csv());

        var asked = workspace.Interview(file, book.TrueAnswer);
        var warnings = workspace.Load(file).Warnings;

        Assert.DoesNotContain(asked, IsDoubt);
        Assert.DoesNotContain(warnings, warning => Guards.Codes.Contains(warning.Code));
        Assert.Equal(TrueBook.OutcomeOf(book.Lives), Outcome.StoredIn(workspace));
        var stored = workspace.Book().Where(line => !line.Contains("NeverStarted"));
        if (shape == BookShape.DurationAndFlag)
            AssertDurations(book, stored);
        else
            Assert.Equal(TrueDates(book, shape).Order(), stored.Select(DatesIn).Order());
        return asked.Count;
    }

    // A duration without dates is stored as if it had begun on 1900-01-01.
    private static void AssertDurations(DisguisedBook book, IEnumerable<string> stored)
    {
        static int MonthsIn(string policy)
        {
            var end = DateOnly.Parse(policy.Split(' ')[3]);
            return (int)Math.Round((end.DayNumber - new DateOnly(1900, 1, 1).DayNumber) / 30.4375);
        }

        Assert.Equal(
            book.Lives.Select(life => life.MonthsInForce).Order(),
            stored.Select(MonthsIn).Order()
        );
    }

    private static IEnumerable<string> TrueDates(DisguisedBook book, BookShape shape)
    {
        DateOnly? ExitOf(Life life) =>
            shape == BookShape.StartDurationAndFlag && life.HasLeft
                ? life.Start.AddMonths(life.MonthsInForce)
                : life.Exit;

        return book.Lives.Select(life => $"{life.Start:yyyy-MM-dd} {ExitOf(life):yyyy-MM-dd}");
    }

    private static string DatesIn(string storedPolicy)
    {
        var words = storedPolicy.Split(' ');
        var status = Array.FindIndex(words, word =>
            word is "Lapsed" or "OtherExit" or "InForce" or "LastSeen"
        );
        var exit = words[status] is "Lapsed" or "OtherExit" ? words[status + 1] : "";
        return $"{words[status - 1]} {exit}";
    }
}
