using LapsePipeline.Deriving.Rows;
using LapsePipeline.Tests.Deriving;

namespace LapsePipeline.Tests.Fitting;

public class CoarseDateTests
{
    [Theory]
    [InlineData(3)]
    [InlineData(6)]
    [InlineData(12)]
    [Trait("Category", "Slow")]
    public void Rounded_dates_are_warned_of_with_their_grain(int grain)
    {
        using var workspace = Rounded(PlainBook.Of(Books.Plain), grain).Loaded(Books.NoFactors);

        workspace.RunAt(Books.CutOff);

        var warning = Assert.Single(workspace.Rows<WarningRow>(), row =>
            row.Code == "coarse_dates"
        );
        Assert.Contains($"one month of every {grain},", warning.Message);
        Assert.DoesNotContain("incomplete_months", workspace.WarningCodes());
    }

    [Theory]
    [InlineData(3)]
    [InlineData(12)]
    [Trait("Category", "Slow")]
    public void The_limits_of_a_median_allow_for_the_rounding(int grain)
    {
        // The true median, 29 months, is at neither the turn of a quarter nor that of a year.
        var truth = Books.Plain with
        {
            LnLambda = Math.Log(Math.Log(2)) - Books.Plain.Alpha * Math.Log(29),
        };
        using var workspace = Rounded(PlainBook.Of(truth), grain).Loaded(Books.NoFactors);

        workspace.RunAt(Books.CutOff);

        workspace.Lifetime(workspace.ChosenDistribution()).MedianMonths.AssertCovers(29);
    }

    [Fact]
    public void Dates_on_the_first_of_the_month_are_not_coarse()
    {
        using var workspace = Rounded(PlainBook.Of(Books.Plain), grain: 1).Loaded(Books.NoFactors);

        workspace.RunAt(Books.CutOff);

        Assert.DoesNotContain("coarse_dates", workspace.WarningCodes());
    }

    [Fact]
    public void Lapses_that_all_wait_for_a_renewal_are_not_coarse()
    {
        var book = PlainBook.Of(Books.Plain with { RenewalShare = 1 });
        using var workspace = book.Loaded(Books.NoFactors);

        workspace.RunAt(Books.CutOff);

        Assert.DoesNotContain("coarse_dates", workspace.WarningCodes());
    }

    /// <summary>With each date moved back to the start of its month, quarter or year.</summary>
    private static PlainBook Rounded(PlainBook book, int grain)
    {
        DateOnly StartOf(DateOnly day) => new(day.Year, (day.Month - 1) / grain * grain + 1, 1);

        return book.Changed(row =>
            row with
            {
                Inception = StartOf(row.Inception),
                Lapse = row.Lapse is { } lapse ? StartOf(lapse) : null,
            }
        );
    }
}
