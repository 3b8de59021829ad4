using System.Text.RegularExpressions;

namespace LapsePipeline.Survival.Tests;

/// <summary>The examples of docs/engine.md, which must be the marked lines of this file.</summary>
public class ManualTests
{
    private static readonly ModelSpecification ByScore = new() { Terms = ["score"] };

    [Fact]
    public void The_first_example_runs()
    {
        // example begins
        var data = new SurvivalData(new Factor("score", ["Low", "High"]));
        // Each row: from month, to month, at risk, lapses.
        data.AddLifeTable([new(0, 12, 1000, 100), new(12, 24, 900, 200)], "Low");
        data.AddLifeTable([new(0, 12, 1000, 50), new(12, 24, 950, 110)], "High");

        var byScore = new ModelSpecification { Terms = ["score"] };
        var model = SurvivalModel.Fit(data, LifetimeDistribution.Weibull, byScore);
        if (model.Status != FitStatus.Fitted)
            throw new InvalidOperationException(model.Reason);

        var low = model.Curve("Low");
        var median = low.Median?.Value;
        var riskScore = low.RiskScore(12)?.Value;
        var summary = $"median {median:F1} months, risk score {riskScore:F2}";
        // example ends

        AssertGives("median 35.0 months, risk score 1.43", summary);
    }

    [Fact]
    public void The_stored_example_runs()
    {
        var model = SurvivalModel.Fit(FirstData(), LifetimeDistribution.Weibull, ByScore);

        // example begins
        byte[] stored = model.Snapshot!.ToBytes();
        var low = ModelSnapshot.FromBytes(stored).Curve("Low");
        var summary = $"median {low.Median?.Value:F1} months";
        // example ends

        AssertGives("median 35.0 months", summary);
    }

    [Fact]
    public void The_flexible_example_runs()
    {
        // example begins
        // Each month 1% lapse, and 10% at a renewal.
        var rows = new List<LifeTableRow>();
        var inForce = 100_000.0;
        for (var month = 0; month < 48; month++)
        {
            var lapses = inForce * (month is 12 or 24 or 36 ? 0.10 : 0.01);
            rows.Add(new(month, month + 1, inForce, lapses));
            inForce -= lapses;
        }

        var data = new SurvivalData();
        data.AddLifeTable(rows);
        var curve = SurvivalModel.Fit(data, LifetimeDistribution.Flexible).Baseline;
        var fitted = curve.Median?.Value;
        var observed = new ObservedLifetime(rows).Median?.Value;
        var renewal = curve.LapseProbability(60, 61)?.Value;
        var summary = $"median {fitted:F1}, observed {observed:F1}, fifth renewal {renewal:F2}";
        // example ends

        // 0.9³ × 0.99ⁿ is a half at n = 37.5, which with the three renewals is month 40.5.
        AssertGives("median 40.5, observed 40.5, fifth renewal 0.10", summary);
    }

    [Fact]
    public void The_projection_example_runs()
    {
        var model = SurvivalModel.Fit(FirstData(), LifetimeDistribution.Weibull, ByScore);

        // example begins
        // Each cohort: duration, policies.
        var low = LapseProjection.Of(model.Curve("Low"), [new(0, 500), new(24, 700)], periods: 12);
        var high = LapseProjection.Of(model.Curve("High"), [new(24, 840)], periods: 12);
        var year = LapseProjection.Sum([low, high]).UpTo(12).Count;
        var summary = $"{year.Value:F0} lapses, from {year.Lower:F0} to {year.Upper:F0}";
        // example ends

        AssertGives("407 lapses, from 344 to 473", summary);
    }

    [Fact]
    public void The_reference_table_example_runs()
    {
        var data = FirstData();

        // example begins
        // Each row: from month, to month, the chance of lapse within the row.
        var pricing = new ReferenceTable([new(0, 12, 0.05), new(12, 24, 0.10)]);
        var model = SurvivalModel.Fit(data, LifetimeDistribution.KnownBaseline(pricing));
        var summary = $"{Math.Exp(model.Coefficients[0].Estimate!.Value):F2} times the hazard";
        // example ends

        AssertGives("1.66 times the hazard", summary);
    }

    [Fact]
    public void The_life_table_example_runs()
    {
        // example begins
        var last = LifeTableEstimates.Of([new(0, 12, 100, 20), new(12, 24, 80, 40)]).Last();
        var summary = $"rate {last.Rate.Value:F2}, survival {last.Survival?.Value:F2}";
        // example ends

        AssertGives("rate 0.50, survival 0.40", summary);
    }

    [Fact]
    public void The_graduation_example_runs()
    {
        // example begins
        // Each row: from age, to age, exposure, events.
        RawRate[] rates = [new(60, 65, 9000, 450), new(65, 70, 8000, 640), new(70, 75, 6000, 780)];
        var gompertz = GraduationLaw.Named("gompertz")!.Fit(rates);
        var summary = $"c = {gompertz.Parameters[1].Value:F3}";
        // example ends

        AssertGives("c = 1.105", summary);
    }

    [Fact]
    public void The_manual_shows_each_example_as_it_is_here()
    {
        var source = Read("tests/LapsePipeline.Survival.Tests/ManualTests.cs");
        var unindented = source.Replace("\n        ", "\n");
        var examples = Regex.Matches(unindented, "(?s)\n// example begins\n(.*?)// example ends");

        var manual = Read("docs/engine.md");
        Assert.NotEmpty(examples);
        Assert.All(examples, example => Assert.Contains(example.Groups[1].Value, manual));
    }

    private static void AssertGives(string expected, string summary)
    {
        Assert.Equal(expected, summary);
        Assert.Contains($"gives `{expected}`", Read("docs/engine.md"));
    }

    /// <summary>The data of the first example, which the later ones go on from.</summary>
    private static SurvivalData FirstData()
    {
        var data = new SurvivalData(new Factor("score", ["Low", "High"]));
        data.AddLifeTable([new(0, 12, 1000, 100), new(12, 24, 900, 200)], "Low");
        data.AddLifeTable([new(0, 12, 1000, 50), new(12, 24, 950, 110)], "High");
        return data;
    }

    private static string Read(string file) =>
        File.ReadAllText(Repository.File(file)).ReplaceLineEndings("\n");
}
