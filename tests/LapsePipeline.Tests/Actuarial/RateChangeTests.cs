using LapsePipeline.Deriving.Rows;
using LapsePipeline.Survival;

namespace LapsePipeline.Tests.Actuarial;

public class RateChangeTests(ITestOutputHelper output)
{
    private static readonly RatePart[] Causes = [RatePart.Duration, RatePart.Mix, RatePart.Rate];

    [Fact]
    [Trait("Category", "Slow")]
    public void The_parts_add_up_to_the_change_and_their_groups_to_the_parts()
    {
        using var workspace = new MovingBook { LateLevel = 1.5, LateShareOfB = 0.9 }.Run();
        var rows = workspace.Rows<RateChangeRow>();

        var change = Part(rows, RatePart.Current).Value - Part(rows, RatePart.Previous).Value;

        Near.Absolute(change, Causes.Sum(part => Part(rows, part).Value), 1e-12);
        foreach (var part in Causes)
        {
            var shares = rows.Where(row => row.Part == part && row.RiskGroup != "baseline");
            Near.Absolute(Part(rows, part).Value, shares.Sum(row => row.Value.Value), 1e-12);
        }
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_first_screen_says_what_moved_and_how_the_basis_did()
    {
        using var workspace = new MovingBook { LateLevel = 1.5 }.Run();

        var screen = workspace.Lapse("show").Succeeded().Output;

        Assert.Matches(
            @"Up from 1[1-4]\.\d% the year before\. Like for like, policies lapsed more",
            screen
        );
        Assert.Contains("It was too low, by more than chance explains.", screen);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(1.0, 0.95, "Mix", "Rate")]
    [InlineData(1.5, 0.5, "Rate", "Mix")]
    public void Where_one_part_moves_the_limits_of_the_other_hold_zero(
        double level,
        double shareOfB,
        string moved,
        string still
    )
    {
        var (found, held) = (0, 0);
        foreach (var seed in Enumerable.Range(1, 100))
        {
            var book = new MovingBook
            {
                Policies = 4000,
                Seed = seed,
                LateLevel = level,
                LateShareOfB = shareOfB,
            };
            using var workspace = book.Run();
            var rows = workspace.Rows<RateChangeRow>();

            found += Part(rows, Enum.Parse<RatePart>(moved)).Lower > 0 ? 1 : 0;
            held += Part(rows, Enum.Parse<RatePart>(still)) is { Lower: <= 0, Upper: >= 0 } ? 1 : 0;
        }

        output.WriteLine($"{moved} found in {found}; {still} held 0 in {held}.");
        Assert.InRange(held, 90, 100);
        Assert.InRange(found, 50, 100);
    }

    private static Estimate Part(List<RateChangeRow> rows, RatePart part) =>
        rows.Single(row => row.RiskGroup == "baseline" && row.Part == part).Value;
}
