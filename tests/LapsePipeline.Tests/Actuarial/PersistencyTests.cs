using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Tests.Actuarial;

public class PersistencyTests
{
    // SQLite's months overflow a short month, so the 13th anniversary is clamped by hand.
    private const string PlainCount = """
        WITH months(month) AS (VALUES (13), (25)),
        followed AS (
            SELECT *, min(
                date(inception, '+' || month || ' months'),
                date(inception, 'start of month', '+' || (month + 1) || ' months', '-1 day')
            ) AS anniversary
            FROM policies, months
            WHERE inception >= '2015-11-01'
        )
        SELECT substr(inception, 1, @length) || ' ' || month || ' ' || count(*) || ' '
            || sum(exit = '' OR exit >= anniversary)
        FROM followed
        WHERE anniversary <= @lastAnniversary AND channel LIKE @channel
        GROUP BY substr(inception, 1, @length), month
        """;

    public static TheoryData<string> Rules => [.. RandomBook.Rules];

    [Theory]
    [MemberData(nameof(Rules))]
    public void A_lapse_at_the_first_renewal_counts_against_the_13th_month(string rule)
    {
        using var workspace = new Workspace(
            $$"""
            { "Input": { "Columns": { "Count": "n", "Amount": "amount" } },
              "Study": { "DurationRule": "{{rule}}", "PersistencyMonths": [12, 13, 25] } }
            """
        );
        workspace.LoadText(
            """
            inception_date,lapse_date,status,n,amount
            2020-03-10,2021-03-10,Lapsed,20,4000
            2020-03-10,2021-04-10,Lapsed,10,1000
            2020-03-10,2020-09-01,Death,7,700
            2020-03-10,2021-08-01,Death,5,500
            2020-03-10,,Active,65,4500
            2020-12-20,2021-02-01,Lapsed,3,300
            2021-06-01,,Active,50,5000
            """
        );
        workspace.Run("2021-10-31");

        var rows = workspace.Rows<PersistencyRow>();

        // Those from December could not have reached either month, so even their lapses are out.
        Assert.Equal(["2020", "2020-03"], rows.Select(row => row.EntryPeriod).Distinct());
        Assert.Equal(
            [
                (12, Measure.Count, 100, 1),
                (12, Measure.Amount, 100, 1),
                (13, Measure.Count, 100, 0.8),
                (13, Measure.Amount, 100, 0.6),
            ],
            rows.Where(row => row.IsByYear())
                .Select(row =>
                    (
                        row.Month,
                        row.Measure,
                        (int)row.Policies,
                        Math.Round(row.Persistency.Value, 12)
                    )
                )
        );
        Near.Absolute(0.8 - 1.959964 * 0.04, rows[2].Persistency.Lower, 1e-6);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("PolicyMonths", "2018-11-01")]
    [InlineData("AnniversaryEndsMonth", "2018-10-31")]
    public void Persistency_equals_a_plain_count_of_the_motor_book(
        string rule,
        string lastAnniversary
    )
    {
        using var workspace = RealStudy.Run("spain_motor", $""" "DurationRule": "{rule}", """);
        using var connection = workspace.Open();
        using var loading = connection.BeginTransaction();
        connection.Execute("CREATE TEMP TABLE policies (inception, exit, channel)");
        foreach (var line in File.ReadLines(Repository.Shared("data/spain_motor.csv")).Skip(1))
        {
            var cells = line.Split(',');
            var policy = new
            {
                inception = cells[1],
                exit = cells[2],
                channel = cells[4],
            };
            connection.Execute("INSERT INTO policies VALUES (@inception, @exit, @channel)", policy);
        }

        loading.Commit();

        foreach (var (group, channel) in new[] { ("baseline", "%"), ("channel=broker", "broker") })
        {
            IEnumerable<string> CountBy(int length) =>
                connection.Query<string>(
                    PlainCount,
                    new
                    {
                        length,
                        lastAnniversary,
                        channel,
                    }
                );

            var stored = workspace
                .Rows<PersistencyRow>()
                .Where(row => row.RiskGroup == group)
                .Select(row =>
                    $"{row.EntryPeriod} {row.Month} {row.Policies} "
                    + $"{row.Policies * row.Persistency.Value:0}"
                );
            Assert.Equal([.. CountBy("yyyy".Length), .. CountBy("yyyy-MM".Length)], stored);
        }
    }

    [Fact]
    public void A_period_of_few_policies_gets_no_share_by_amount()
    {
        using var workspace = new Workspace(
            """
            { "Input": { "Columns": { "Count": "n", "Amount": "amount" } },
              "Study": { "SmallestGroup": 10 } }
            """
        );
        workspace.LoadText(
            """
            inception_date,lapse_date,n,amount
            2019-01-01,,50,500
            2020-01-01,,2,70
            2020-01-01,2020-05-01,1,30
            """
        );
        workspace.Run("2021-06-30");

        var periods = workspace
            .Rows<PersistencyRow>()
            .ToLookup(row => row.Measure, row => row.EntryPeriod);

        Assert.Contains("2020", periods[Measure.Count]);
        Assert.Equal(["2019", "2019-01"], periods[Measure.Amount].Distinct());
    }
}
