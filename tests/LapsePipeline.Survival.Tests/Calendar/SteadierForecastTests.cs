namespace LapsePipeline.Survival.Tests;

public class SteadierForecastTests(ITestOutputHelper output)
{
    private static readonly RivalForecasts Today = new()
    {
        Calendar = ShareAt(0.1),
        SameLevel = ShareAt(0.2),
        SameRate = ShareAt(0.2),
        StandardError = 0.1,
    };

    [Fact]
    public void Without_trials_the_two_rivals_have_a_sixth_each()
    {
        var combination = ForecastCombination.Of(Today, []);

        Near.Absolute(Math.Pow(2, 1 / 3.0), combination.Multiple, 1e-9);
        Assert.Equal(1, combination.Narrowing);
    }

    [Theory]
    [InlineData(0.1, 1.0, 1.03)]
    [InlineData(0.2, 1.9, 2.0)]
    public void The_forecast_that_was_right_before_counts_most(
        double hazard,
        double least,
        double most
    )
    {
        var trials = Enumerable.Repeat(new ForecastTrial(Today, ShareAt(hazard)), 5).ToList();

        var combination = ForecastCombination.Of(Today, trials);

        Assert.InRange(combination.Multiple, least, most);
        Assert.InRange(combination.Narrowing, Math.Sqrt(8 / 13.0), 0.85);
    }

    // Each year one month has eight times the usual lapses, the next a fifth, and it is never the same one.
    [Fact]
    public void A_yearly_purge_that_wanders_is_in_the_forecast()
    {
        int[] purges = [-53, -39, -29, -15, -2, 8];
        var book = new CalendarBook
        {
            Level = month =>
                purges.Contains(month) ? 8
                : purges.Contains(month - 1) || purges.Contains(month - 2) ? 0.2
                : 1,
        };

        var year = book.Fit().Project(0).UpTo(12).Count;

        Near.Relative(book.NextYear(), year.Value, 0.1);
    }

    [Fact]
    public void A_planted_effect_of_a_series_is_recovered_and_carried_forward()
    {
        var walk = Walk(seed: 1);
        var book = new CalendarBook
        {
            Level = month => Math.Exp(0.3 * (month > 0 ? walk[0] + 1 : walk[-month])),
        };
        var knownAhead = Enumerable.Repeat(walk[0] + 1, 12).ToList();

        var model = Fit(book, new OutsideSeries(walk, knownAhead));

        Near.Absolute(0.3, model.SeriesEffects[0].Effect.Value, 0.03);
        Assert.False(model.SeriesEffects[0].IsLikeTrend);
        Near.Relative(book.NextYear(), model.Project(0).UpTo(12).Count.Value, 0.05);
    }

    [Fact]
    public void A_series_that_only_trends_cannot_be_told_from_a_trend()
    {
        var book = new CalendarBook { Level = month => Math.Exp(0.01 * month) };
        var random = new Random(1);
        double[] rising =
        [
            .. Enumerable.Range(0, 60).Select(back => -back + 0.3 * random.NextDouble()),
        ];

        var model = Fit(
            book,
            new OutsideSeries(rising, []),
            new OutsideSeries([.. rising.Select(_ => 2.0)], [])
        );

        Assert.True(model.SeriesEffects[0].IsLikeTrend);
        Assert.Null(model.SeriesEffects[1]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Few_unrelated_random_walks_are_called_significant()
    {
        bool IsSignificant(int seed)
        {
            var level = Walk(seed);
            var book = new CalendarBook
            {
                EntriesPerMonth = 300,
                Seed = seed,
                Level = month => Math.Exp(0.2 * level[Math.Max(0, -month)]),
            };
            return Fit(book, new OutsideSeries(Walk(1000 + seed), [])).SeriesEffects[0].Effect
                is { Lower: > 0 }
                    or { Upper: < 0 };
        }

        var significant = Enumerable.Range(1, 100).Count(IsSignificant);

        output.WriteLine($"{significant} of 100");
        Assert.InRange(significant, 0, 10);
    }

    private static double ShareAt(double hazard) => 1 - Math.Exp(-hazard);

    private static double[] Walk(int seed)
    {
        var random = new MathNet.Numerics.Random.MersenneTwister(seed);
        var place = 0.0;
        return [.. Enumerable.Range(0, 60).Select(_ => place += random.NextDouble() - 0.5)];
    }

    private static CalendarModel Fit(CalendarBook book, params OutsideSeries[] series)
    {
        var data = new CalendarData(shareAfterAnniversary: 1) { Series = series };
        data.Add(book.Curve(), book.Cohorts());
        return CalendarModel.Fit(data);
    }
}
