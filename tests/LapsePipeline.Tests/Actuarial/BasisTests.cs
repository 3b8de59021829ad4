using LapsePipeline.Deriving.Actuarial;
using LapsePipeline.Deriving.Basis;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping.Exposures;
using LapsePipeline.Survival;

namespace LapsePipeline.Tests.Actuarial;

/// <summary>Study.Basis, on a book whose rates are known.</summary>
public class BasisTests
{
    private const string WithOverrides =
        """ "Basis": { "By": ["product"], "Overrides": "set.csv" }, """;

    private static readonly MovingBook Halved = new() { Policies = 30_000, LateLevel = 0.5 };

    // Product a has a hazard of 0.1 a year, and of 0.05 in the last. With a half-life of a year,
    // the last counts for as much as all the others together.
    [Theory]
    [InlineData(""" "Years": 1 """, 0.05)]
    [InlineData(""" "Years": 2 """, 0.075)]
    [InlineData(""" "HalfLifeYears": 1 """, 0.075)]
    [Trait("Category", "Slow")]
    public void Recent_years_count_as_the_basis_says(string basis, double hazard)
    {
        using var workspace = Halved.Run($$""" "Basis": { {{basis}} }, """);

        var firstYears = Column(workspace, "product=a").Take(3);

        Near.Absolute(1 - Math.Exp(-hazard), firstYears.Average(year => year.FinalRate), 0.006);
        Assert.DoesNotContain("basis_not_recent", workspace.Codes());
    }

    [Theory]
    [InlineData(0.3, true)]
    [InlineData(1.0, false)]
    public void An_average_that_recent_years_have_left_is_warned_of(double level, bool isWarned)
    {
        using var workspace = (Halved with { LateLevel = level }).Run();

        Assert.Equal(isWarned, workspace.Codes().Contains("basis_not_recent"));
        Assert.All(workspace.Rows<AssumptionRow>(), row =>
            Assert.Equal(row.ModelRate, row.FinalRate)
        );
    }

    [Fact]
    public void By_amount_the_large_policies_count_for_more()
    {
        using var workspace = new MovingBook { Policies = 30_000 }.Run(
            """ "Basis": { "Measure": "Amount", "By": [] }, """
        );

        var byAmount = (100 * (1 - Math.Exp(-0.1)) + 300 * (1 - Math.Exp(-0.2))) / 400;

        Near.Absolute(byAmount, Column(workspace, "baseline")[0].FinalRate, 0.006);
    }

    [Fact]
    public void A_rate_is_pooled_then_rounded_then_overridden()
    {
        using var workspace = new MovingBook().Loaded(
            """ "Basis": { "By": ["product"], "UltimateFrom": 3, "RoundTo": 0.01, "Overrides": "set.csv" }, """
        );
        workspace.Write(
            "set.csv",
            "policy_year,product,rate,reason\n4,,12.34%,Charges end\n4,b,0.5,\n"
        );
        workspace.Run();

        var (ofA, ofB) = (Column(workspace, "product=a"), Column(workspace, "product=b"));

        RateSource?[] sources =
        [
            RateSource.Fitted,
            RateSource.Fitted,
            RateSource.Ultimate,
            RateSource.Overridden,
            RateSource.Ultimate,
        ];
        Assert.Equal(sources, ofA.Take(5).Select(year => year.Source));
        Near.Absolute(0.1234, ofA[3].FinalRate, 1e-12);
        Assert.Equal(0.5, ofB[3].FinalRate);
        Assert.Equal(ofB[2].FinalRate, ofB[^1].FinalRate);
        Assert.Contains(ofB[^1].FinalRate, new[] { 0.17, 0.18, 0.19 });
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_workbook_has_a_column_for_each_policy_with_its_workings_and_reads_back()
    {
        const string Basis = """ "Basis": { "Years": 2, "By": ["gender", "product"] }, """;
        using var workspace = new MovingBook().Run(Basis);
        workspace.Lapse("export", "--assumptions", "basis.xlsx").Succeeded();

        var rates = workspace.ReadSheet("basis.xlsx", "Assumptions");
        var workings = workspace.ReadSheet("basis.xlsx", "Workings");
        double Cell(string heading) =>
            double.Parse(workings[1][Array.IndexOf(workings[0], heading)]);

        Assert.Equal(1 + 4, rates[0].Length);
        Near.Absolute(Cell("Lapses used") / Cell("Exposure used"), Cell("Raw rate"), 1e-6);
        Assert.InRange(Cell("Last year's rate"), 0.1, 0.18);
        Assert.Equal("fitted", workings[1][^1]);

        workspace.Configure(MovingBook.Settings(Basis + """ "ReferenceTable": "basis.xlsx", """));
        workspace.Run();

        foreach (var (place, group) in rates[0].Index().Skip(1))
            Near.Absolute(
                double.Parse(rates[1][place]),
                Column(workspace, group)[0].ReferenceRate,
                1e-6
            );

        // The table was set from every month up to this cut-off, so none is left to test it on.
        Assert.DoesNotContain(workspace.Rows<BasisRecordRow>(), row =>
            row.Method == BasisMethod.Reference
        );
    }

    [Fact]
    public void The_record_is_of_a_year_that_the_basis_had_not_seen()
    {
        using var workspace = Halved.Run(""" "Basis": { "HalfLifeYears": 1 }, """);

        var record = workspace.Rows<BasisRecordRow>().FindAll(row => row.CutOff == "2023-12-31");
        var lapsesOf2024 = File.ReadLines(workspace["extract.csv"])
            .Count(line => line.Split(',')[2].StartsWith("2024", StringComparison.Ordinal));

        Assert.Equal(6, record.Count);
        Assert.All(record, row => Assert.Equal(lapsesOf2024, row.ActualLapses));

        // Practice takes raw rates, however thin, and so strays further.
        Assert.All(record, row =>
            Near.Absolute(0.52, row.Ae?.Value, row.Method == BasisMethod.Practice ? 0.06 : 0.03)
        );
    }

    [Fact]
    public void Last_years_rate_is_what_a_run_gave_then()
    {
        using var workspace = new MovingBook().Loaded(""" "Basis": { "Years": 2 }, """);
        workspace.Run("2023-12-31");
        var then = Column(workspace, "product=b");

        workspace.Run();

        foreach (var (earlier, later) in then.Zip(Column(workspace, "product=b")))
            Near.Absolute(earlier.FinalRate, later.PreviousRate, 1e-4);
    }

    [Theory]
    [InlineData("policy_year,rate\n1,5\n", "line 2: a rate must be from 0 to 1")]
    [InlineData("policy_year,rate\n0,0.05\n", "whole numbers from 1")]
    [InlineData("policy_year,rate\n1,0.05\n1,0.06\n", "line 3: an earlier row")]
    [InlineData("policy_year,rate\n", "line 1: there are no")]
    [InlineData("policy_year,rate\n90,0.05\n", "before year 90")]
    [InlineData("policy_year,region,rate\n1,north,0.05\n", "'region' is no factor")]
    [InlineData("policy_year,product,rate\n1,c,0.05\n", "product has no level 'c'")]
    [InlineData("policy_year,gender,rate\n1,F,0.05\n", "Add it to Study.Basis.By")]
    public void An_override_that_cannot_serve_is_named(string overrides, string message)
    {
        using var workspace = new MovingBook { Policies = 300 }.Loaded(WithOverrides);
        workspace.Write("set.csv", overrides);

        var refusal = Assert.Throws<LapseException>(() => workspace.Run());

        Assert.Contains("set.csv", refusal.Message);
        Assert.Contains(message, refusal.Message);
    }

    [Theory]
    [InlineData(""" "Basis": { "Years": 2, "HalfLifeYears": 1 } """, "both set")]
    [InlineData(""" "Basis": { "Measure": "Amount" } """, "no policy has an amount")]
    [InlineData(""" "Basis": { "By": ["region"] } """, "Study.Basis.By has 'region'")]
    [InlineData(
        """ "Basis": { "UltimateFrom": 60 }, "AssumptionYears": 9 """,
        "Study.Basis.UltimateFrom is 60"
    )]
    [InlineData(""" "Basis": { "Overrides": "absent.csv" } """, "absent.csv")]
    [InlineData(""" "Scenarios": [{ "Name": "calm" }] """, "changes nothing")]
    [InlineData(
        """ "Scenarios": [{ "Name": "base", "Multiplier": 2 }] """,
        "every run has already"
    )]
    public void A_setting_that_cannot_serve_is_named(string setting, string message)
    {
        using var workspace = new Workspace();
        workspace.LoadText(TableBook.Csv(300, atRenewal: false, seed: 1));
        workspace.Configure($$"""{ "Study": { {{setting}} } }""");

        Assert.Contains(message, Assert.Throws<LapseException>(() => workspace.Run()).Message);
    }

    [Theory]
    [InlineData(""" "Years": 20 """, "Study.Basis.Years is 20, and the book has only")]
    [InlineData(""" "Years": 1 """, "Use a longer window")]
    [InlineData(""" "UltimateFrom": 11 """, "the model's guess")]
    public void A_basis_without_the_experience_that_it_asks_for_says_so(
        string basis,
        string message
    )
    {
        using var workspace = new MovingBook { Policies = 150 }.Run(
            $$""" "Basis": { {{basis}} }, """
        );

        var warning = Assert.Single(workspace.Rows<WarningRow>(), row =>
            row.Code == "basis_unsupported"
        );

        Assert.Contains(message, warning.Message);
    }

    [Fact]
    public void The_rate_that_the_manual_works_by_hand_is_the_one_given()
    {
        var observed = ObservedRate.Of(Exposed.ByCount(440.1, 16.4), Measure.Count);

        var smoothed = Smoothing.Blend(new Estimate(0.0797, null, null), observed);

        Near.Absolute(0.0797 + 35.1 / 55.1 * (0.0373 - 0.0797), smoothed.Value, 1e-4);
    }

    [Fact]
    public void A_small_group_has_a_rate_without_its_workings_or_amounts()
    {
        using var workspace = new MovingBook { Policies = 600, LateShareOfB = 0 }.Run(
            """ "Basis": { "Years": 3, "By": ["product"] }, "SmallestGroup": 280, """
        );

        var projected = workspace
            .Rows<ProjectionRow>()
            .FindAll(row => row.RiskGroup == "product=b");

        Assert.NotEmpty(projected);
        Assert.All(projected, year => Assert.Null(year.AmountInForce ?? year.PresentValue));
        Assert.All(Column(workspace, "product=b"), year =>
            Assert.Null(year.Exposure ?? year.Lapses ?? year.RawRate)
        );
        Assert.DoesNotContain(workspace.Rows<RateChangeRow>(), row => row.RiskGroup == "product=b");
    }

    private static List<AssumptionRow> Column(Workspace workspace, string group) =>
        [
            .. workspace
                .Rows<AssumptionRow>()
                .Where(row => row.RiskGroup == group)
                .OrderBy(row => row.PolicyYear),
        ];
}
