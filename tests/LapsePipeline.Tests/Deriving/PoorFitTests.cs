using LapsePipeline.Generation;
using LapsePipeline.Tests.Wide;

namespace LapsePipeline.Tests.Deriving;

public class PoorFitTests
{
    [Fact]
    public void A_law_that_misses_a_shock_is_a_poor_fit() =>
        Assert.True(IsPoorFit(Books.WithShock, Books.WeibullAlone));

    [Fact]
    public void A_curve_that_follows_the_shock_is_not() =>
        Assert.False(IsPoorFit(Books.WithShock, Books.NoFactors));

    [Fact]
    public void Misfit_that_is_beyond_chance_but_small_is_not()
    {
        // The shock adds about a tenth to one year's rate, which 100,000 policies show plainly.
        var book = Books.WithShock with { Policies = 100_000, ShockRate = 0.05 };

        Assert.False(IsPoorFit(book, Books.WeibullAlone));
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(200)]
    [InlineData(5000)]
    public void At_most_one_in_twenty_books_from_the_law_is_a_poor_fit(int policies)
    {
        var books = Enumerable
            .Range(1, 20)
            .Select(seed => Books.Plain with { Policies = policies, Seed = seed });

        Assert.InRange(books.Count(book => IsPoorFit(book, Books.WeibullAlone)), 0, 1);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_right_law_on_thousands_of_thin_groups_is_not()
    {
        const string AllFour = """ "Models": [{ "Terms": ["f0", "f1", "f2", "f3"] }] """;
        using var workspace = new Workspace(
            $$"""
            { "Study": { "Distributions": ["weibull"], "Detail": "Summary",
              {{AllFour}}, {{WideBook.Factors(4)}} } }
            """
        );
        var truth = Books.Plain with
        {
            Policies = 30_000,
            EntryMonths = 120,
            FirstMonth = new(2016, 1, 1),
        };
        workspace.Load(WideBook.Write(workspace, truth, columns: 4, levels: 9));

        workspace.RunAt(Books.CutOff);

        Assert.DoesNotContain("poor_fit", workspace.WarningCodes());
    }

    private static bool IsPoorFit(Simulation truth, string study)
    {
        using var workspace = PlainBook.Of(truth).Loaded(study);
        workspace.RunAt(Books.CutOff);
        return workspace.WarningCodes().Contains("poor_fit");
    }
}
