namespace LapsePipeline.Tests.Drafting;

/// <summary>With no name to go by, a draft is right, or asks and is then right.</summary>
public sealed class DisguisedBookTests(ITestOutputHelper output)
{
    public static TheoryData<BookShape> Shapes => [.. Enum.GetValues<BookShape>()];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void A_book_of_each_shape_is_read_rightly(BookShape shape) =>
        CountQuestions(shape, seed: 0);

    // No values could show which of two codes is the lapse, so this shape is not in the count
    // below.
    [Fact]
    public void Two_codes_for_exits_are_each_asked_about() =>
        Assert.Equal(2, CountQuestions(BookShape.StatusInCodes, seed: 1));

    [Fact]
    [Trait("Category", "Slow")]
    public void None_of_many_books_is_misread_and_four_in_five_need_no_question()
    {
        const int booksOfEachShape = 10;
        var shapes = Enum.GetValues<BookShape>().Except([BookShape.StatusInCodes]).ToArray();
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

    // Fails unless the stored book is the true one.
    private static int CountQuestions(BookShape shape, int seed)
    {
        using var workspace = new Workspace();
        var book = new DisguisedBook(shape, seed);
        var file = workspace.Write("book.csv", book.Csv());

        var asked = workspace.Interview(file, book.TrueAnswer);
        workspace.Load(file);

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
