using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Tests.Actuarial;

/// <summary>Assumptions exported, and read back as the reference table.</summary>
public class ClosedLoopTests
{
    private const string ByProduct = """
        "DurationRule": "AnniversaryEndsMonth", "CutOff": "2024-12-31",
        "Factors": [{ "Name": "gender" }, { "Name": "product" }]
        """;

    public static MatrixTheoryData<string, string> BooksAndRules =>
        new(["eu_savings", "us_whole_life", "spain_motor"], RandomBook.Rules);

    [Theory]
    [Trait("Category", "Slow")]
    [MemberData(nameof(BooksAndRules))]
    public void A_real_book_meets_its_own_assumptions(string book, string rule)
    {
        var study = $""" "DurationRule": "{rule}", """;
        using var workspace = RealStudy.Run(book, study);

        workspace.Lapse("export", "--assumptions", "basis.xlsx").Succeeded();
        workspace.Configure(
            RealStudy.Settings(book, study + """ "ReferenceTable": "basis.xlsx", """)
        );
        workspace.Run();

        Near.Absolute(
            1,
            workspace.Years(ExposureConvention.CompletePolicyYear).AeOfReference(),
            0.02
        );
    }

    [Theory]
    [InlineData("basis.xlsx", "")]
    [InlineData("basis.csv", "")]
    [InlineData("basis.csv", """ "SegmentBy": ["gender"], """)]
    [Trait("Category", "Slow")]
    public void Each_policy_gets_back_the_rate_that_its_model_gave(string file, string segments)
    {
        using var workspace = new Workspace($$"""{ "Study": { {{segments}} {{ByProduct}} } }""");
        workspace.LoadText(TableBook.Csv(6000, atRenewal: false, seed: 3, hasProductB: true));
        workspace.Run();
        Assert.All(workspace.Rows<ModelRow>().Where(row => row.IsChosen), row =>
            Assert.Equal("product", row.Key.Model)
        );

        workspace.Lapse("export", "--assumptions", file).Succeeded();
        workspace.Configure(
            $$"""{ "Study": { "ReferenceTable": "{{file}}", {{segments}} {{ByProduct}} } }"""
        );
        workspace.Run();

        var ownRows = workspace
            .Rows<AssumptionRow>()
            .Where(row => segments == "" || row.Segment != "all");
        Assert.All(ownRows, row => Near.Absolute(row.LapseRate.Value, row.ReferenceRate, 1e-6));
        Assert.DoesNotContain(workspace.Codes(), code =>
            code.StartsWith("reference", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("basis.xlsx")]
    [InlineData("basis.csv")]
    [Trait("Category", "Slow")]
    public void A_basis_from_another_duration_rule_is_warned_of(string file)
    {
        using var workspace = FigureCase.Run("part-year");
        workspace.Lapse("export", "--assumptions", file).Succeeded();

        workspace.Configure($$"""{ "Study": { "ReferenceTable": "{{file}}" } }""");
        workspace.Run("2023-12-31");

        Assert.Contains("reference_rule_differs", workspace.Codes());
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_tail_does_not_follow_a_few_empty_months_at_the_end()
    {
        using var workspace = RealStudy.Run("eu_savings", "");

        // Exits are incomplete by then. The last three full years saw 25% to 35% lapse.
        workspace.Run("2007-12-31");

        var tail = workspace
            .Rows<AssumptionRow>()
            .Where(row => row is { RiskGroup: "baseline", IsExtrapolated: true });
        Assert.NotEmpty(tail);
        Assert.All(tail, year => Assert.InRange(year.LapseRate.Value, 0.2, 0.4));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_workbook_has_years_down_groups_across_and_its_basis()
    {
        using var workspace = Workspace.Demo();
        workspace.Run();

        workspace.Lapse("export", "--assumptions", "basis.xlsx").Succeeded();

        var rates = workspace.ReadSheet("basis.xlsx", "Assumptions");
        Assert.Equal(["policy_year", "all", "age=18-34"], rates[0][..3]);
        Assert.Equal(1 + 1 + 6 + 9, rates[0].Length);

        // Louw's Weibull for young policyholders of low score, from its stored ln λ and α.
        var group = workspace
            .Rows<LifetimeRow>()
            .Single(row =>
                row
                    is {
                        Key: { Model: "age+score", Distribution: "weibull" },
                        RiskGroup: "age=18-34, score=Low"
                    }
            );
        double Hazard(int month) =>
            Math.Exp(group.LnLambda.Value) * Math.Pow(month, group.Alpha.Value);
        var secondYear = rates[2][Array.IndexOf(rates[0], group.RiskGroup)];
        Near.Absolute(1 - Math.Exp(Hazard(12) - Hazard(24)), double.Parse(secondYear), 1e-6);

        var basis = workspace.ReadSheet("basis.xlsx", "Basis").Select(row => row[1]);
        Assert.Contains("age+score (weibull)", basis);
        Assert.Contains(basis, text => text.Contains("2001-04-15", StringComparison.Ordinal));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_wrong_ending_or_a_second_target_is_refused()
    {
        using var workspace = FigureCase.Run("part-year");

        workspace
            .Lapse("export", "--assumptions", "basis.parquet")
            .Failed(ExitCode.Usage, ".xlsx or .csv");
        workspace
            .Lapse("export", "--assumptions", "basis.csv", "--out", "x")
            .Failed(ExitCode.Usage, "leave out --out");
    }

    [Fact]
    public void A_run_without_a_model_has_none_to_export()
    {
        using var workspace = FigureCase.Run("phantom-year");

        workspace
            .Lapse("export", "--assumptions", "basis.csv")
            .Failed(ExitCode.Usage, "has no assumptions");
    }
}
