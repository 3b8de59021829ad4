using static LapsePipeline.Tests.Drivers.DriverReadings;

namespace LapsePipeline.Tests.Drivers;

public class LeakTests
{
    [Theory]
    [InlineData(null)]
    [InlineData("2022-12-31")]
    [Trait("Category", "Slow")]
    public void Columns_that_give_the_outcome_away_are_flagged_and_not_ranked(string cutOff)
    {
        var random = new Random(1);
        Dictionary<string, Func<PlantedPolicy, object>> leaks = new()
        {
            ["twin"] = policy => policy.Exit is null ? "open" : "shut",
            ["rough_twin"] = policy => policy.HasLapsed != (random.Next(50) == 0),
            ["letter"] = policy => policy.HasLapsed && random.Next(10) == 0 ? "sent" : "",
            ["ticket"] = policy => policy.HasLapsed ? $"T{random.Next()}" : "",
            ["portal"] = policy => policy.Exit is null && random.Next(4) == 0 ? "live" : "none",
            ["final_year"] = policy => (policy.Exit ?? PlantedBook.End).Year,
            ["paid_to"] = policy => $"{(policy.Exit ?? PlantedBook.End).AddDays(-9):yyyy-MM-dd}",
            ["tenure"] = policy => (int)policy.YearsInForce,
            ["paid_in"] = policy => (int)(policy.YearsInForce * random.Next(100, 3_000)),
            ["current_age"] = policy => (int)(policy.Age + policy.YearsInForce),
        };
        var book = new PlantedBook(1, 10_000);
        foreach (var (header, value) in leaks)
            book.With(header, value);

        var report = Examine(book.Text(), cutOff: cutOff is null ? null : DateOnly.Parse(cutOff));

        Assert.Equal(leaks.Keys, report.Leaks.Select(leak => leak.Column));
        Assert.Equal(Planted, report.Ranking.Select(column => column.Column).Order());
    }

    [Fact]
    public void They_are_flagged_without_dates_too()
    {
        var random = new Random(2);
        var book = new PlantedBook(2) { IsUndated = true }
            .With("letter", policy => policy.HasLapsed && random.Next(5) == 0 ? "sent" : "")
            .With("years", policy => (int)policy.YearsInForce);

        var report = Examine(book.Text(), WithoutDates);

        Assert.Equal(["letter", "years"], report.Leaks.Select(leak => leak.Column));
    }

    [Theory]
    [InlineData(0.02, false)]
    [InlineData(0.3, false)]
    [InlineData(2, false)]
    [InlineData(0.02, true)]
    [InlineData(0.3, true)]
    [InlineData(2, true)]
    [Trait("Category", "Slow")]
    public void Strong_factors_are_not_flagged_however_many_lapse(double hazard, bool isUndated)
    {
        var book = new PlantedBook(3, 10_000)
        {
            FirstYearHazard = hazard,
            IsUndated = isUndated,
            Risk = policy => (policy.PaysMonthly ? 5 : 1) * Math.Pow(5, (45 - policy.Age) / 50.0),
        };

        var report = Examine(book.Text(), isUndated ? WithoutDates : "{}");

        Assert.Empty(report.Leaks);
        Assert.Equal(["age", "payment"], report.Drivers());
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_strong_factor_whose_mix_has_changed_is_not_flagged()
    {
        var book = new PlantedBook(4, 20_000) { Risk = p => Math.Pow(5, (p.Age - 45) / 50.0) }
            .With("cover", p =>
                (int)(100 * Math.Exp(p.Age / 20.0 + (p.Inception.Year - 2015) * 0.05))
            )
            .With("issue_year", policy => policy.Inception.Year);

        Assert.Empty(Examine(book.Text()).Leaks);
    }

    [Fact]
    public void Nothing_is_flagged_for_having_only_leavers_if_the_book_has_no_others()
    {
        var book = new PlantedBook(6) { Includes = policy => policy.Exit is not null };

        Assert.Empty(Examine(book.Text()).Leaks);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_rare_level_that_happens_to_have_no_lapses_is_not_flagged()
    {
        var staff = 0;
        var book = new PlantedBook(5) { FirstYearHazard = 0.05 }.With("scheme", policy =>
            !policy.HasLapsed && staff++ < 25 ? "staff" : "public"
        );

        Assert.Empty(Examine(book.Text()).Leaks);
    }
}
