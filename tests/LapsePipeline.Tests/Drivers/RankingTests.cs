using LapsePipeline.Drivers;
using static LapsePipeline.Tests.Drivers.DriverReadings;

namespace LapsePipeline.Tests.Drivers;

public class RankingTests
{
    [Fact]
    [Trait("Category", "Slow")]
    public void Three_planted_factors_and_no_noise_are_proposed_in_95_of_100_books()
    {
        var reports = Enumerable
            .Range(1, 100)
            .Select(seed => Examine(new PlantedBook(seed).WithNoise().Text()));

        var right = reports.Count(report =>
            report.Drivers().SequenceEqual(Planted) && report.Leaks.Count == 0
        );

        TestContext.Current.TestOutputHelper.WriteLine($"{right} of 100 books");
        Assert.InRange(right, 95, 100);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_book_of_pure_noise_has_no_drivers()
    {
        var report = Examine(
            new PlantedBook(1) { Risk = _ => 1 }
                .WithNoise()
                .Text()
        );

        Assert.Equal(23, report.Ranking.Count);
        Assert.All(report.Ranking, column => Assert.Equal(Finding.Chance, column.Finding));
        Assert.Empty(report.Factors);
    }

    [Fact]
    public void The_strongest_column_comes_first_with_its_true_ratio()
    {
        var book = new PlantedBook(2, 20_000)
        {
            Risk = policy => (policy.PaysMonthly ? 1.3 : 1) * (policy.Region == 4 ? 5 : 1),
        };

        var report = Examine(book.Text());

        Assert.Equal(["region", "payment", "age"], report.Ranking.Select(column => column.Column));
        Near.Relative(5, report.RateOf("region", "R4") / report.RateOf("region", "R5"), 0.15);
        var ofMonthly = report.RateOf("payment", "monthly") / report.RateOf("payment", "annual");
        Near.Relative(1.3, ofMonthly, 0.06);
    }

    [Fact]
    public void A_copy_or_a_near_copy_gains_nothing()
    {
        var random = new Random(3);
        var book = new PlantedBook(3, 20_000)
            .With("mode", policy => policy.PaysMonthly ? 12 : 1)
            .With("zone", policy => $"Z{(random.Next(20) == 0 ? random.Next(12) : policy.Region)}")
            .With("months_old", policy => 12 * policy.Age + random.Next(-30, 30));

        var report = Examine(book.Text());

        var copies = report.Ranking.Where(column => column.Finding == Finding.Copy).ToList();
        Assert.Equal(3, report.Drivers().Length);
        Assert.Equal(report.Drivers(), copies.Select(copy => copy.CopyOf).Order());
        Assert.All(copies, copy => Assert.Null(copy.Gain));
    }

    [Fact]
    public void Numbers_that_are_codes_are_found_as_levels()
    {
        var book = new PlantedBook(4) { Risk = policy => policy.Region % 2 == 0 ? 2 : 1 };

        var report = Examine(book.With("region", policy => 101 + policy.Region).Text());

        Assert.Null(Assert.Single(report.Factors).Bands);
        Assert.Equal(12, report.Column("region").Levels.Count);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_column_that_only_marks_late_entrants_does_not_matter()
    {
        var start = new DateOnly(2022, 1, 1);
        var extract = new PlantedBook(5, 20_000) { Includes = policy => !(policy.Exit < start) }
            .With("system", policy => policy.Inception < start ? "old" : "new")
            .Text();

        var report = Examine(extract, """{ "Study": { "ObservationStart": "2022-01-01" } }""");

        Assert.Equal(Planted, report.Drivers());
        Assert.Contains("system", Examine(extract).Drivers());
    }

    [Fact]
    public void Neither_deaths_nor_exits_after_the_cut_off_are_lapses()
    {
        var book = new PlantedBook(6);

        var report = Examine(book.Text(), cutOff: new DateOnly(2023, 12, 31));

        // A lapse counts once its policy month has closed, which is within a month.
        int LapsesBefore(DateOnly day) =>
            book.Policies.Count(policy => policy.HasLapsed && policy.Exit < day);
        Assert.InRange(
            report.Lapses,
            LapsesBefore(new(2023, 12, 1)),
            LapsesBefore(new(2024, 1, 1))
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_book_without_dates_has_the_same_drivers()
    {
        var report = Examine(
            new PlantedBook(7) { IsUndated = true }
                .WithNoise()
                .Text(),
            WithoutDates
        );

        Assert.Equal(Planted, report.Drivers());
        Assert.Null(report.CutOff);
    }

    [Fact]
    public void A_row_with_a_count_stands_for_that_many_policies()
    {
        var random = new Random(8);
        var book = new PlantedBook(8, 20_000)
        {
            IsUndated = true,
            Risk = p => p.PaysMonthly ? 2 : 1,
        }
            .With("age", _ => 40)
            .With("region", _ => $"R{random.Next(3)}");
        var single = book.Text();
        var lines = single.TrimEnd().Split('\n').Select(line => line.Split(',', 2)[1]).ToList();
        var rows = lines.Skip(1).CountBy(line => line).Select(row => $"{row.Key},{row.Value}");

        var counted = Examine($"{lines[0]},count\n{string.Join('\n', rows)}\n", WithoutDates);

        Assert.Equal(["payment"], counted.Drivers());
        Assert.Equal(book.Policies.Count(policy => policy.HasLapsed), counted.Lapses);
        var gain = Examine(single, WithoutDates).Column("payment").Gain.Value.Value;
        Near.Relative(gain, counted.Column("payment").Gain.Value.Value, 0.02);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_very_large_book_is_sampled()
    {
        const string extract = """
            months,status,plan,count
            12,Lapsed,a,20000000
            24,Active,a,80000000
            12,Lapsed,b,40000000
            24,Active,b,60000000

            """;

        var report = Examine(extract, WithoutDates);

        Assert.True(report.IsSample);
        Assert.Equal(1_000_000, report.Policies, 4.0);
        Near.Relative(2, report.RateOf("plan", "b") / report.RateOf("plan", "a"), 0.01);
    }

    [Fact]
    public void Columns_that_cannot_be_factors_are_skipped_with_a_reason()
    {
        var serial = 100_000;
        var book = new PlantedBook(9)
            .With("customer", _ => serial++)
            .With("notes", _ => $"{serial++} {new string('é', 300)}")
            .With("signed_on", policy => $"{policy.Inception.AddDays(-9):yyyy-MM-dd}")
            .With("currency", _ => "EUR")
            .With("spare", _ => "");

        var report = Examine(book.Text());

        ColumnNote[] expected =
        [
            new("customer", "differs for most policies, like an id"),
            new("notes", "differs for most policies, like an id"),
            new("signed_on", "holds dates"),
            new("currency", "has one value"),
            new("spare", "is empty"),
        ];
        Assert.Equal(expected, report.Skipped);
        Assert.Equal(Planted, report.Drivers());
    }

    [Fact]
    public void A_birth_date_gives_the_age()
    {
        var extract = new PlantedBook(10)
            .With("age", policy => $"{policy.Inception.AddYears(-policy.Age):yyyy-MM-dd}")
            .Text();

        Assert.Equal(Planted, Examine(extract.Replace(",age,", ",birth_date,")).Drivers());
    }

    [Theory]
    [InlineData(20, 1, new[] { 0.0, 30, 40, 50, 60 })]
    [InlineData(0, 0.01, new[] { 0, 0.1, 0.2, 0.3, 0.4 })]
    [InlineData(-20, 1, new[] { -1000.0, -10, 0, 10, 20 })]
    public void Bands_have_round_edges_near_the_fifths(
        double lowest,
        double step,
        double[] edges
    ) => Assert.Equal(edges, Banding.Edges(Enumerable.Range(0, 50).Select(i => lowest + i * step)));
}
