using LapsePipeline.Intake;

namespace LapsePipeline.Tests.Cycle;

/// <summary>The guards must not cry wolf on a real book's own history.</summary>
public class ReplayTests
{
    private const string Settings =
        """{ "Input": { "Columns": { "Amount": "amount" } }, "Study": { "Factors": [{ "Name": "kind" }] } }""";

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("eu_savings", 1999, 108)]
    [InlineData("us_whole_life", 1995, 186)]
    [InlineData("spain_motor", 2015, 54)]
    [InlineData("annuity_census", 2015, 70)]
    public void A_real_book_loads_month_by_month_and_ends_as_a_fresh_load(
        string book,
        int firstYear,
        int months
    )
    {
        var extracts = new MonthlyExtracts(RowsOf(book));
        using var full = new Workspace(Settings);
        using var replaced = new Workspace(Settings);
        using var changes = new Workspace(Settings);
        List<string> rows = [];
        var undone = 0L;
        for (var month = 1; month <= months; month++)
        {
            var earlier = rows;
            var monthEnd = new DateOnly(firstYear, 1, 1).AddMonths(month).AddDays(-1);
            if (month == months - 20)
            {
                extracts.CorrectSomeKinds();
                var corrected = WithAmounts(
                    extracts.RowsAt(monthEnd.AddDays(-monthEnd.Day)),
                    month - 1
                );
                Assert.All([full, changes], workspace =>
                    Assert.True(workspace.LoadText(Extract(corrected.Except(earlier))).Changed > 10)
                );
            }

            if (month == months - 10)
                extracts.AddMassLapse(monthEnd);
            rows = WithAmounts(extracts.RowsAt(monthEnd), month);

            undone += full.LoadText(Extract(rows)).Changes?.ExitsUndone ?? 0;
            replaced.LoadText(
                Extract(rows),
                new LoadOptions(Replace: true) { IsUnattended = true }
            );
            changes.LoadText(Extract(rows.Except(earlier)));
        }

        using var fresh = new Workspace(Settings);
        fresh.LoadText(Extract(rows));
        Assert.InRange(undone, 20, long.MaxValue);
        Assert.All([full, replaced, changes], workspace =>
            Assert.Equal(fresh.Book(), workspace.Book())
        );
    }

    // Every amount is indexed by 8% each January.
    private static List<string> WithAmounts(List<string> rows, int month)
    {
        var amount = Math.Round(1_000 * Math.Pow(1.08, (month - 1) / 12));
        return rows.ConvertAll(row => $"{row},{amount}");
    }

    private static string Extract(IEnumerable<string> rows) =>
        CycleCase.Text([$"{MonthlyExtracts.Header},amount", .. rows]);

    private static IEnumerable<string[]> RowsOf(string book)
    {
        var lines = File.ReadLines(Repository.Shared($"data/{book}.csv")).Skip(1);
        var rows = lines.Select(line => line.Replace("\"", "").Split(','));
        return book == "annuity_census"
            ? rows.Select(string[] (row) => [row[0], row[2], row[10], row[1], row[6]])
            : rows;
    }
}
