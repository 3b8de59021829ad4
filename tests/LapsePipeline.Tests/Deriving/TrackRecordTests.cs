using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Tests.Deriving;

public class TrackRecordTests
{
    private static readonly PlainBook Book = PlainBook.Of(
        Books.WithRenewals with
        {
            LevelSpread = 0.2,
        }
    );

    [Fact]
    public void Five_replays_a_year_apart_hold_what_followed_and_the_naive_forecast()
    {
        var decade = Books.Plain with { FirstMonth = new(2016, 1, 1), EntryMonths = 120 };
        var book = PlainBook.Of(decade);

        var record = RecordOf(book, Books.WeibullAlone);

        Assert.Equal(
            ["2020-12-31", "2021-12-31", "2022-12-31", "2023-12-31", "2024-12-31"],
            record.Select(row => row.CutOff)
        );
        Assert.All(record, row =>
        {
            var cutOff = DateOnly.Parse(row.CutOff);
            var yearBefore = cutOff.AddYears(-1);
            var lastYearsRate =
                (double)book.LapsesInYearAfter(yearBefore) / book.InForceAt(yearBefore).Rows.Count;
            Assert.Equal(book.InForceAt(cutOff).Rows.Count, row.Policies);
            Assert.Equal(book.LapsesInYearAfter(cutOff), row.ActualLapses);
            Near.Relative(lastYearsRate * row.Policies, row.NaiveLapses, 1e-9);
        });
    }

    [Theory]
    [InlineData("2025-12-31", "PolicyMonths")]
    [InlineData("2025-06-17", "PolicyMonths")]
    [InlineData("2025-12-31", "AnniversaryEndsMonth")]
    [InlineData("2025-12-31", "CalendarMonths")]
    [Trait("Category", "Slow")]
    public void A_replay_is_the_forecast_of_a_real_run_at_its_cut_off(string day, string rule)
    {
        var study = $""" {Books.NoFactors}, "DurationRule": "{rule}" """;
        var replay = RecordOf(Book, study, DateOnly.Parse(day))[^1];
        using var earlier = Book.Loaded(study);

        earlier.Run(replay.CutOff);

        var real = earlier.YearAhead();
        Assert.Equal(real.Policies, replay.Policies);
        Near.Relative(real.ExpectedLapses.Value, replay.ExpectedLapses.Value);
        Near.Relative(real.ExpectedLapses.Lower.Value, replay.ExpectedLapses.Lower);
        Near.Relative(real.ExpectedLapses.Upper.Value, replay.ExpectedLapses.Upper);
    }

    [Fact]
    public void A_replay_sees_nothing_after_its_cut_off()
    {
        var lastReplay = Books.CutOff.AddYears(-1);
        var altered = WithMassLapse(Book, lastReplay.AddDays(1), share: 0.5, new Random(1));

        var before = RecordOf(Book, Books.NoFactors);
        var after = RecordOf(altered, Books.NoFactors);

        Assert.NotEqual(before[^1].ActualLapses, after[^1].ActualLapses);
        Assert.Equal(
            before.Select(row => row with { ActualLapses = 0 }),
            after.Select(row => row with { ActualLapses = 0 })
        );
    }

    [Fact]
    public void Limits_that_mostly_failed_are_warned_of()
    {
        // Each June from 2023 takes a far larger share of the book than any month before it.
        var random = new Random(1);
        var book = PlainBook.Of(Books.Plain with { Policies = 20_000, LnLambda = -7 });
        book = WithMassLapse(book, new DateOnly(2023, 6, 15), share: 0.1, random);
        book = WithMassLapse(book, new DateOnly(2024, 6, 15), share: 0.4, random);
        book = WithMassLapse(book, new DateOnly(2025, 6, 15), share: 0.99, random);
        using var workspace = book.Loaded(Books.WeibullAlone);

        workspace.RunAt(Books.CutOff);

        var record = workspace.Rows<TrackRecordRow>();
        var failures = record.Count(row => row.ActualLapses > row.ExpectedLapses.Upper);
        Assert.True(2 * failures > record.Count, string.Join('\n', record));
        Assert.Contains("poor_track_record", workspace.WarningCodes());
    }

    private static PlainBook WithMassLapse(
        PlainBook book,
        DateOnly day,
        double share,
        Random random
    )
    {
        var inForce = book.InForceAt(day).Rows;
        var leavers = inForce.Where(_ => random.NextDouble() < share).ToHashSet();
        return book.Changed(row => leavers.Contains(row) ? row with { Lapse = day } : row);
    }

    private static List<TrackRecordRow> RecordOf(
        PlainBook book,
        string study,
        DateOnly? cutOff = null
    )
    {
        using var workspace = book.Loaded(study);
        workspace.RunAt(cutOff ?? Books.CutOff);
        return workspace.Rows<TrackRecordRow>();
    }
}
