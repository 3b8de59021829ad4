using PublicApiGenerator;

namespace LapsePipeline.Survival.Tests;

public class PublicApiTests
{
    [Fact]
    public void The_public_api_is_the_approved_one()
    {
        var api = typeof(SurvivalModel).Assembly.GeneratePublicApi(new() { IncludeAssemblyAttributes = false }).ReplaceLineEndings("\n").TrimEnd() + "\n";
        var approved = Repository.File("tests/LapsePipeline.Survival.Tests/PublicApi.approved.txt");
        if (api != File.ReadAllText(approved)) File.WriteAllText(approved.Replace("approved", "received"), api);
        Assert.Equal(File.ReadAllText(approved), api);
    }

    [Fact]
    public void The_example_in_the_manual_runs()
    {
        // example begins
        var data = new SurvivalData(new Factor("score", ["Low", "High"]));
        // Each row: from month, to month, at risk, lapses.
        data.AddLifeTable([new(0, 12, 1000, 100), new(12, 24, 900, 200)], "Low");
        data.AddLifeTable([new(0, 12, 1000, 50), new(12, 24, 950, 110)], "High");

        var model = SurvivalModel.Fit(data, LifetimeDistribution.Weibull, new() { Terms = ["score"] });
        if (model.Status != FitStatus.Fitted) throw new InvalidOperationException(model.Reason);

        var low = model.Curve("Low");
        var summary = $"median {low.Median?.Value:F1} months, risk score {low.RiskScore(12)?.Value:F2}";
        // example ends

        Assert.Equal("median 35.0 months, risk score 1.43", summary);
        var source = File.ReadAllLines(Repository.File("tests/LapsePipeline.Survival.Tests/PublicApiTests.cs")).Select(line => line.Trim());
        var example = source.SkipWhile(line => line != "// example begins").Skip(1).TakeWhile(line => line != "// example ends");
        Assert.Contains(string.Join('\n', example), File.ReadAllText(Repository.File("docs/engine.md")));
    }

    [Fact]
    public void Misuse_throws_and_names_the_mistake()
    {
        var data = new SurvivalData(new Factor("score", ["Low", "High"]));
        Assert.Contains("not a level", Assert.Throws<ArgumentException>(() => data.Add(Lifetime.Exact(1), "Mid")).Message);
        Assert.Throws<ArgumentException>(() => data.Add(Lifetime.Exact(1) with { Entry = 2 }, "Low"));
        Assert.Throws<ArgumentException>(() => data.AddLifeTable([new(0, 12, 10, 11)], "Low"));
        Assert.Contains("no factor named 'age'", Assert.Throws<ArgumentException>(() => SurvivalModel.Fit(data, LifetimeDistribution.Weibull, new() { Terms = ["age"] })).Message);
    }
}
