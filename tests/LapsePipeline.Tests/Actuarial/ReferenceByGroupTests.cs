using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Tests.Actuarial;

/// <summary>
/// Reference tables that vary by group. The book has one complete year of 100 women and 200 men
/// with product a, and 400 women with product b.
/// </summary>
public class ReferenceByGroupTests
{
    private const string Book = """
        inception_date,lapse_date,n,product,gender
        2020-01-01,2020-07-01,10,a,F
        2020-01-01,,90,a,F
        2020-01-01,2020-03-01,20,a,M
        2020-01-01,,180,a,M
        2020-01-01,2020-11-01,40,b,F
        2020-01-01,,360,b,F
        """;

    [Theory]
    [InlineData("policy_year,gender,rate\n1,F,0.1\n1,M,0.2\n", 50, 40, 90)]
    [InlineData("Policy Year,Gender=f,Gender=m\n1,10%,20%\n", 50, 40, 90)]
    [InlineData("policy_year,risk_group,lapse_rate\n1,baseline,0.1\n1,gender=M,0.2\n", 50, 40, 90)]
    [InlineData("policy_year,gender,rate\n1,,0.1\n1,M,0.2\n", 50, 40, 90)]
    [InlineData("policy_year,product,rate\n1,a,0.1\n1,b,0.3\n", 30, 120, 150)]
    [InlineData("policy_year,segment,rate\n1,a,0.1\n1,b,0.3\n", 30, 120, 150)]
    [InlineData("policy_year,product,gender,rate\n1,a,F,0.1\n1,a,M,0.2\n1,b,F,0.3\n", 50, 120, 170)]
    [InlineData(
        "segment,policy_year,all,gender=M\nall,1,0.5,0.2\nproduct=b,1,0.3,\n",
        90,
        120,
        210
    )]
    [InlineData(
        "segment,policy_year,all,gender=F\nall,1,0.2,0.1\nproduct=b,1,0.3,\n",
        50,
        120,
        170
    )]
    [InlineData("policy_year,rate,q=annual,source\n1,0.1,yes,pricing\n", 30, 40, 70)]
    [InlineData("policy_year,product=a,gender=F,gender=M\n1,0.1,0.5,0.9\n", 30, 200, 230)]
    [Trait("Category", "Slow")]
    public void Each_policy_is_expected_at_the_rate_of_its_narrowest_group(
        string table,
        int ofA,
        int ofB,
        int ofAll
    )
    {
        using var workspace = Run(table);

        Assert.All(Enum.GetValues<ExposureConvention>(), basis =>
        {
            Near.Relative(ofA, Expected(workspace, basis, "product=a"), 1e-12);
            Near.Relative(ofB, Expected(workspace, basis, "product=b"), 1e-12);
            Near.Relative(ofAll, Expected(workspace, basis, "all"), 1e-12);
        });
        Assert.DoesNotContain(workspace.Codes(), code =>
            code.StartsWith("reference", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_group_with_policies_that_the_table_lacks_has_no_ratio_and_says_why()
    {
        using var workspace = Run("policy_year,gender,rate\n1,F,0.1\n");

        Assert.Null(Expected(workspace, ExposureConvention.PolicyYear, "all"));
        Near.Relative(40, Expected(workspace, ExposureConvention.PolicyYear, "product=b"), 1e-12);
        var warning = workspace
            .Rows<WarningRow>()
            .Single(row => row.Code == "reference_incomplete");
        Assert.Contains("200 policies, such as those of gender=M", warning.Message);
    }

    [Theory]
    [InlineData("policy_year,all,smoker=yes\n1,0.1,0.2\n", "'smoker'")]
    [InlineData("policy_year,all,gender=Male\n1,0.1,0.2\n", "'Male'")]
    public void Rates_for_a_group_that_the_study_lacks_are_named(string table, string words)
    {
        using var workspace = Run(table);

        var warning = workspace.Rows<WarningRow>().Single(row => row.Code == "reference_unused");

        Assert.Contains(words, warning.Message);
    }

    [Theory]
    [InlineData(
        "policy_year,smoker,rate\n1,yes,0.1\n1,no,0.2\n",
        "line 3",
        "factor or segment column"
    )]
    [InlineData("policy_year,gender=F\n1,0.1\n2,7\n", "line 3", "Write 0.05 or 5%")]
    [InlineData(
        "policy_year,gender,rate\n1,F,0.1\n2,M,0.1\n",
        "line 3",
        "must start at policy year 1"
    )]
    [InlineData("policy_year,all,F\n1,0.1,0.2\n", "line 1", "'F' names no group")]
    [InlineData("policy_year,gender=F,gender=F\n1,0.1,0.2\n", "line 1", "two columns")]
    [InlineData("policy_year,F,M\n1,0.1,0.2\n", "table.csv", "gender=F")]
    public void A_table_that_cannot_be_read_says_where_and_why(
        string table,
        string where,
        string why
    )
    {
        var error = Assert.Throws<LapseException>(() => Run(table));

        Assert.Contains(where, error.Message);
        Assert.Contains(why, error.Message);
    }

    [Fact]
    public void The_blend_gives_the_book_its_credibility_and_the_table_the_rest()
    {
        using var workspace = Run("policy_year,product,rate\n1,a,0.2\n1,b,0.3\n");

        var first = workspace.Rows<AssumptionRow>().First();

        var reference = (300 * 0.2 + 400 * 0.3) / 700;
        var credibility = Math.Sqrt(70 / (1536.5835 * 0.9));
        Near.Relative(reference, first.ReferenceRate, 1e-12);
        Near.Relative(credibility, first.Credibility, 1e-6);
        Near.Relative(credibility * 0.1 + (1 - credibility) * reference, first.BlendedRate, 1e-3);
    }

    private static double? Expected(
        Workspace workspace,
        ExposureConvention basis,
        string segment
    ) => workspace.Years(basis, segment: segment).Single().ExpectedReference;

    private static Workspace Run(string table)
    {
        var workspace = new Workspace(
            """
            { "Input": { "Columns": { "Count": "n" } },
              "Study": { "ReferenceTable": "table.csv", "SegmentBy": ["product"],
                         "Factors": [{ "Name": "gender" }],
                         "Distributions": ["exponential"], "IntervalMonths": 12 } }
            """
        );
        workspace.Write("table.csv", table);
        workspace.LoadText(Book);
        workspace.Run("2020-12-31");
        return workspace;
    }
}
