using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Tests.Actuarial;

public class ExperienceTests
{
    [Theory]
    [InlineData("PolicyMonths")]
    [InlineData("AnniversaryEndsMonth")]
    public void The_first_policy_year_of_the_annuities_agrees_with_actxps(string rule)
    {
        using var workspace = new Workspace(
            $$"""{ "Study": { "CutOff": "2019-12-31", "DurationRule": "{{rule}}", "Factors": [{ "Name": "inc_guar" }] } }"""
        );
        workspace.Load(Repository.Shared("data/annuity_census.csv"));
        workspace.Run();
        Assert.Equal(
            [("inc_guar=FALSE", 56, 7720), ("inc_guar=TRUE", 46, 11532)],
            workspace
                .Rows<ExperienceRow>()
                .Where(row =>
                    row
                        is {
                            Basis: ExposureConvention.PolicyYear,
                            Year: 1,
                            RiskGroup: not "baseline"
                        }
                )
                .Select(row => (row.RiskGroup, (int)row.Lapses, (int)Math.Round(row.Exposure)))
        );
    }

    [Theory]
    [InlineData(1_000_000, 400.0)]
    [InlineData(3_000_000, 320.0)]
    public void Amounts_weight_a_rate_and_never_inflate_its_sample(
        int secondAmount,
        double sampleSize
    )
    {
        using var workspace = new Workspace(
            """{ "Input": { "Columns": { "Amount": "amount" } }, "Study": { "ReferenceTable": "pricing.csv" } }"""
        );
        workspace.Write("pricing.csv", "policy_year,rate\n1,0.2\n");
        workspace.LoadText(
            "id,inception_date,lapse_date,amount\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 400)
                        .Select(i =>
                            $"{i},2020-01-01,{(i < 100 ? "2020-07-01" : "")},{(i % 2 == 0 ? 1_000_000 : secondAmount)}\n"
                        )
                )
        );
        workspace.Run("2020-12-31");

        var row = workspace
            .Rows<ExperienceRow>()
            .Single(row =>
                row is { Basis: ExposureConvention.PolicyYear, Measure: Measure.Amount }
            );
        Near.Absolute(1.25, row.AeReference.Value, 1e-12);
        Near.Absolute(
            (0.25 + 1.959964 * Math.Sqrt(0.25 * 0.75 / sampleSize)) / 0.2,
            row.AeReference.Upper,
            1e-6
        );
        Near.Absolute(Math.Sqrt(0.25 * sampleSize / (1536.5835 * 0.75)), row.Credibility, 1e-6);
    }
}
