using System.Text;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Tests.Actuarial;

namespace LapsePipeline.Tests.Deriving;

/// <summary>Warnings that are true of many good books, and so are given only where they matter.</summary>
public class QuietWarningTests
{
    [Fact]
    [Trait("Category", "Slow")]
    public void All_drift_is_shown_on_one_line_with_its_codes()
    {
        using var workspace = new MovingBook { LateLevel = 3 }.Loaded();
        workspace.Run("2023-12-31");
        workspace.Run();

        var lines = workspace.Lapse("show").Succeeded().Output.Split('\n');

        var drift = Assert.Single(lines, line => line.Contains("drift_", StringComparison.Ordinal));
        Assert.Contains("drift_lapses, drift_median_months", drift);
    }

    // Just over half lapse at the first renewal of 2015, and just under half of both years together.
    [Fact]
    public void A_median_that_steps_over_a_renewal_is_no_drift()
    {
        using var workspace = new Workspace("""{ "Study": { "Distributions": ["flexible"] } }""");
        workspace.LoadText(
            "policy_id,inception_date,lapse_date\n" + Renewing(2015, 2560) + Renewing(2019, 2300)
        );
        workspace.Run("2018-12-31");
        workspace.Run("2021-12-31");

        var median = workspace
            .Rows<DriftRow>()
            .Single(row => row.Measure == DriftMeasure.MedianMonths);

        Assert.InRange(median.Change.Value, 0.5, 1.5);
        Assert.False(median.IsFlagged);
    }

    [Fact]
    public void A_gap_among_the_oldest_policies_is_not_warned_of()
    {
        using var workspace = new Workspace(
            """{ "Study": { "ObservationStart": "2019-01-01", "CutOff": "2022-12-31", "Distributions": ["weibull"] } }"""
        );
        var book = new MovingBook { Hazard = 0.5, Policies = 2000 };
        workspace.LoadText(book.Csv() + "old,1990-05-05,,a,F,100\n");

        workspace.Run();

        Assert.InRange(
            workspace.One<double>("SELECT max(from_month) FROM latest_life_table"),
            300,
            400
        );
        Assert.DoesNotContain("unobserved_months", workspace.Codes());
    }

    // 5,000 policies of one year, of which 1,000 lapse at the second renewal.
    private static string Renewing(int year, int lapsesAtFirstRenewal)
    {
        var csv = new StringBuilder();
        for (var id = 0; id < 5000; id++)
        {
            var inception = new DateOnly(year, 1, 1).AddDays(id % 360);
            var renewal = id < lapsesAtFirstRenewal ? 1 : 2;
            var lapse = id < lapsesAtFirstRenewal + 1000 ? inception.AddYears(renewal).Iso() : "";
            csv.Append($"{year}-{id},{inception.Iso()},{lapse}\n");
        }

        return csv.ToString();
    }
}
