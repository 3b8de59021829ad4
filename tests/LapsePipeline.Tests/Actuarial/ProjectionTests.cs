using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Tests.Actuarial;

public class ProjectionTests
{
    private const string Stresses = """
        "Projection": { "Years": 10, "DiscountRate": 0.03, "OtherExitRate": 0.02 },
        "Scenarios": [{ "Name": "run", "Multiplier": 1.2, "MassLapse": 0.1 }],
        """;

    // The basis is 50% in every year, so the fall of 20 points binds before the halving does.
    [Theory]
    [InlineData("base", 0.5, 0)]
    [InlineData("lapse_up", 0.75, 0)]
    [InlineData("lapse_down", 0.3, 0)]
    [InlineData("mass_lapse", 0.5, 0.4)]
    [InlineData("run", 0.6, 0.1)]
    [Trait("Category", "Slow")]
    public void On_a_constant_hazard_each_scenario_has_its_closed_form(
        string scenario,
        double rate,
        double atOnce
    )
    {
        using var workspace = new MovingBook { Policies = 500 }.Loaded(
            Stresses + """ "Basis": { "Overrides": "flat.csv" }, """
        );
        workspace.Write("flat.csv", "from_year,to_year,rate\n1,100,0.5\n");
        workspace.Run();
        var amounts = InForce(workspace).ConvertAll(policy => double.Parse(policy["amount"]));

        var years = Everyone(workspace, scenario);

        var staying = (1 - rate) * (1 - 0.02);
        var shareOfLapses = Math.Log(1 - rate) / Math.Log(staying);
        Assert.Equal(10, years.Count);
        foreach (var year in years)
        {
            var share = (1 - atOnce) * Math.Pow(staying, year.Year);
            var lapses = (share / staying - share) * shareOfLapses + (year.Year == 1 ? atOnce : 0);

            Near.Absolute(amounts.Count * share, year.InForce, 1e-9);
            Near.Absolute(amounts.Count * lapses, year.Lapses, 1e-9);
            Near.Absolute(
                amounts.Sum() * share / Math.Pow(1.03, year.Year),
                year.PresentValue,
                1e-6
            );
        }
    }

    [Fact]
    public void Policies_are_conserved_and_groups_add_up_to_everyone()
    {
        using var workspace = new MovingBook().Run(
            Stresses + """ "Basis": { "Years": 2, "By": ["gender"] }, """
        );
        var policies = InForce(workspace).Count;

        foreach (var scenario in workspace.Rows<ProjectionRow>().GroupBy(row => row.Scenario))
        {
            var left = 0.0;
            foreach (var year in Everyone(workspace, scenario.Key))
            {
                left += year.Lapses + year.OtherExits;
                var groups = scenario.Where(row =>
                    row.Year == year.Year && row.RiskGroup != "baseline"
                );

                Near.Absolute(policies, year.InForce + left, 1e-8);
                Near.Absolute(year.InForce, groups.Sum(row => row.InForce), 1e-8);
            }
        }
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_values_of_single_policies_add_up_to_that_of_the_book()
    {
        using var workspace = new MovingBook().Run(Stresses + """ "Basis": { "Years": 2 }, """);

        workspace.Lapse("predict", "extract.csv", "--out", "scores.csv").Succeeded();

        var values = Repository
            .ReadCsv(workspace["scores.csv"])
            .Select(row => row["present_value"]);
        var ofPolicies = values.Where(value => value != "").Sum(double.Parse);
        Near.Absolute(
            1,
            ofPolicies / Everyone(workspace, "base").Sum(year => year.PresentValue),
            1e-3
        );
    }

    [Fact]
    public void One_policy_has_the_expected_years_of_its_hazard()
    {
        using var workspace = new MovingBook { Policies = 500 }.Loaded(
            Stresses + """ "Basis": { "Overrides": "flat.csv" }, """
        );
        workspace.Write("flat.csv", "from_year,to_year,rate\n1,100,0.1\n");
        workspace.Run();

        var policy = workspace
            .Lapse("predict", "product=a", "--amount", "1000", "--json")
            .Succeeded()
            .Json;

        var staying = 0.9 * 0.98;
        var annuity = Enumerable.Range(1, 10).Sum(year => Math.Pow(staying / 1.03, year));
        Near.Absolute(
            (1 - Math.Pow(staying, 10)) / -Math.Log(staying),
            policy.GetProperty("expected_years").GetDouble(),
            1e-9
        );
        Near.Absolute(1000 * annuity, policy.GetProperty("present_value").GetDouble(), 1e-6);
    }

    private static List<Dictionary<string, string>> InForce(Workspace workspace) =>
        [
            .. Repository
                .ReadCsv(workspace["extract.csv"])
                .Where(policy => policy["lapse_date"] == ""),
        ];

    private static List<ProjectionRow> Everyone(Workspace workspace, string scenario) =>
        [
            .. workspace
                .Rows<ProjectionRow>()
                .Where(row => row.Scenario == scenario && row.RiskGroup == "baseline")
                .OrderBy(row => row.Year),
        ];
}
