using LapsePipeline.Tests.Actuarial;
using LapsePipeline.Tests.Outputs;

namespace LapsePipeline.Tests.Predicting;

/// <summary>What falls on an anniversary is predicted on that day.</summary>
public class AnniversaryTests(ITestOutputHelper output)
{
    // About 22% of such policies lapse on the day of renewal, and next to none on other days.
    [Theory]
    [InlineData("AnniversaryEndsMonth")]
    [InlineData("PolicyMonths")]
    [Trait("Category", "Slow")]
    public void January_holds_the_renewals_of_January_and_no_others(string rule)
    {
        using var workspace = FigureCase.Copied("renewal-day");
        workspace.Configure(
            File.ReadAllText(workspace["lapse.json"]).Replace("AnniversaryEndsMonth", rule)
        );
        workspace.Load(workspace["book.csv.gz"]);
        workspace.Run();
        File.AppendAllText(
            workspace["score.csv"],
            """
            renews_1_Jan,2023-01-01,,Active,30,Low
            renews_31_Jan,2023-01-31,,Active,30,Low
            renews_1_Feb,2023-02-01,,Active,30,Low
            renewed_31_Dec,2022-12-31,,Active,30,Low
            """
        );

        var scores = workspace.Scores("score.csv", "--months", "1");

        Assert.Equal(9, scores.Count);
        foreach (var row in scores)
        {
            var isDue = row["policy_id"].EndsWith("Jan", StringComparison.Ordinal);
            output.WriteLine($"{row["policy_id"]} {row["lapse_probability"]}");
            Near.Absolute(
                isDue ? 0.22 : 0,
                double.Parse(row["lapse_probability"]),
                isDue ? 0.025 : 0.01
            );
        }
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_motor_books_next_month_is_predicted_in_each_week_of_renewal()
    {
        var cutOff = new DateOnly(2017, 10, 31);
        var book = Repository.Shared("data/spain_motor.csv");
        using var workspace = new Workspace();
        workspace.Lapse("init", book, "--force").Succeeded();
        workspace.Lapse("run", book, "--cut-off", cutOff.Iso()).Succeeded();

        var policies = Repository
            .ReadCsv(book)
            .Zip(workspace.Scores(book, "--months", "1"), Followed.Of);
        var byWeek = policies
            .Where(policy => policy.Chance is not null && policy.Inception <= cutOff)
            .GroupBy(policy => policy.WeeksToRenewal(cutOff))
            .OrderBy(week => week.Key)
            .ToList();

        // Of 53 honest weeks, one lies over 3.5 standard errors out about once in forty times.
        Assert.Equal(53, byWeek.Count);
        Assert.All(byWeek, week =>
        {
            var expected = week.Sum(policy => policy.Chance.Value);
            var variance = week.Sum(policy => policy.Chance.Value * (1 - policy.Chance.Value));
            var actual = week.Count(policy => policy.Lapse <= new DateOnly(2017, 11, 30));
            output.WriteLine(
                $"week {week.Key}: {week.Count()} policies, {expected:0.0} "
                    + $"predicted, {actual} lapsed"
            );
            Near.Absolute(expected, actual, 0.5 + 3.5 * Math.Sqrt(variance));
        });
    }

    private sealed record Followed(DateOnly Inception, DateOnly? Lapse, double? Chance)
    {
        public static Followed Of(
            Dictionary<string, string> policy,
            Dictionary<string, string> score
        ) =>
            new(
                DateOnly.Parse(policy["inception_date"]),
                policy["status"] == "Lapsed" ? DateOnly.Parse(policy["exit_date"]) : null,
                score["lapse_probability"] == "" ? null : double.Parse(score["lapse_probability"])
            );

        public int WeeksToRenewal(DateOnly cutOff)
        {
            var renewal = Enumerable
                .Range(1, 100)
                .Select(Inception.AddYears)
                .First(day => day > cutOff);
            return (renewal.DayNumber - cutOff.DayNumber - 1) / 7;
        }
    }
}
