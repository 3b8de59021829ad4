using LapsePipeline.Deriving.Rows;
using LapsePipeline.Generation;
using MathNet.Numerics.Statistics;

namespace LapsePipeline.Tests.Deriving;

public class CalendarTests
{
    private static readonly DateOnly YearBefore = Books.CutOff.AddYears(-1);

    [Fact]
    public void The_effects_follow_a_moving_level_and_go_on_for_a_year()
    {
        var truth = Books.Plain with { Policies = 60_000, LevelSpread = 0.4 };
        using var workspace = PlainBook.Of(truth).Loaded(Books.WeibullAlone);

        workspace.RunAt(Books.CutOff);

        var effects = workspace.Rows<CalendarEffectRow>();
        var months = Enumerable.Range(0, 72).Select(truth.FirstMonth.AddMonths);
        Assert.Equal(months, effects.Select(row => DateOnly.Parse(row.Month)));
        Assert.Equal(effects[^12..], effects.Where(row => row.IsForecast));

        // After the first year a month has over 300 lapses, so chance alone is under 6%.
        var errors = Enumerable
            .Range(12, 48)
            .Select(month => Math.Log(effects[month].Multiplier.Value / TrueLevel(truth, month)));
        Assert.InRange(errors.StandardDeviation(), 0, 0.06);
    }

    [Fact]
    public void The_forecast_follows_renewals_month_by_month()
    {
        var soldInSpring = PlainBook
            .Of(Books.WithRenewals with { Policies = 60_000 })
            .Where(row => row.Inception.Month is 3 or 4);
        using var workspace = soldInSpring.Loaded(Books.NoFactors);

        workspace.RunAt(YearBefore);

        var inForce = soldInSpring.InForceAt(YearBefore).Rows;
        var forecasts = workspace.Rows<ForecastRow>();
        Assert.Equal(12, forecasts.Count);
        Assert.All(forecasts, month =>
        {
            var followed = inForce.Count(row => row.Lapse?.Month == month.MonthsAhead);
            Near.Absolute(followed, month.ExpectedLapses.Value, 4 * Math.Sqrt(followed));
        });
    }

    [Theory]
    [InlineData(3)]
    [InlineData(6)]
    [InlineData(12)]
    public void Exits_booked_in_batches_get_usable_limits_and_no_alarm(int bookingMonths)
    {
        var book = PlainBook.Of(Books.Plain with { BookingMonths = bookingMonths });
        var betweenBatches = new DateOnly(2024, 11, 30);
        using var workspace = book.Loaded(Books.NoFactors);

        workspace.RunAt(betweenBatches);

        var forecast = workspace.YearAhead().ExpectedLapses;
        forecast.AssertCovers(book.LapsesInYearAfter(betweenBatches));
        Assert.InRange(forecast.Upper.Value / forecast.Lower.Value, 1, 2);
        Assert.DoesNotContain("incomplete_months", workspace.WarningCodes());
    }

    [Fact]
    public void Months_whose_exits_are_mostly_unreported_are_marked_and_not_forecast_from()
    {
        var lastComplete = new DateOnly(2025, 9, 30);
        var reported = PlainBook
            .Of(Books.Plain)
            .Changed(row =>
                row.Lapse > lastComplete && !row.Id.EndsWith('0') ? row with { Lapse = null } : row
            );
        using var workspace = reported.Loaded(Books.WeibullAlone);

        workspace.RunAt(Books.CutOff);

        var effects = workspace.Rows<CalendarEffectRow>();
        var incomplete = effects.Where(row => row.IsIncomplete).Select(row => row.Month);
        var warning = workspace.Rows<WarningRow>().Single(row => row.Code == "incomplete_months");
        Assert.Equal(["2025-10-01", "2025-11-01", "2025-12-01"], incomplete);
        Assert.Contains("--cut-off 2025-09-30", warning.Message);
        effects.First(row => row.IsForecast).Multiplier.AssertCovers(1);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_same_book_gives_the_same_figures_in_any_order()
    {
        var truth = Books.WithRenewals with { LevelSpread = 0.2 };
        using var first = PlainBook.Of(truth).Loaded(Books.NoFactors);
        using var second = PlainBook.Of(truth with { Shuffle = true }).Loaded(Books.NoFactors);

        first.RunAt(Books.CutOff);
        second.Lapse("run", "--cut-off", $"{Books.CutOff:O}").Succeeded();

        AssertSame<LifetimeRow>();
        AssertSame<ForecastTotalRow>();
        AssertSame<CalendarEffectRow>();
        AssertSame<TrackRecordRow>();

        void AssertSame<T>()
            where T : IResultRow
        {
            Assert.NotEmpty(first.Rows<T>());
            Assert.Equal(first.Rows<T>(), second.Rows<T>());
        }
    }

    /// <summary>A hazard in that month, over what it would be if the level stood still.</summary>
    private static double TrueLevel(Simulation truth, int month)
    {
        double HazardUnder(Simulation simulation)
        {
            var lapses = new MonthlyLapses(simulation, SimulatedLaw.Of(truth.Distribution));
            return lapses.HazardIn(month, Days.Of(truth.FirstMonth), ageBand: 0, score: 0).Total;
        }

        return HazardUnder(truth) / HazardUnder(truth with { LevelSpread = 0 });
    }
}
