namespace LapsePipeline.Survival.Tests;

[Trait("Category", "Slow")]
public class SurvregTests
{
    private static readonly ModelSpecification Terms = new() { Terms = ["x", "y", "g"] };

    [Fact]
    public void Wherever_survreg_finds_a_finite_maximum_the_engine_finds_the_same()
    {
        var r = RScript.Run("AgainstR/survreg.R", "survival");
        var sets = r["lifetimes"].ToLookup(row => row["set"]);
        var outcomes = new List<(bool ByR, bool ByEngine)>();

        Assert.All(r["fits"], expected =>
        {
            var rows = sets[expected["set"]].ToList();
            var model = SurvivalModel.Fit(DataOf(rows), Lookup.Law(expected["law"]), Terms);
            outcomes.Add((expected["finite"] == "TRUE", model.Status == FitStatus.Fitted));
            if (outcomes[^1].ByR)
                AssertSame(expected, model, rows[0]);
        });

        var claim =
            $"R finds a finite maximum in {outcomes.Count(set => set.ByR)}, and the engine the "
            + "same one in all of them. "
            + $"Of the other {outcomes.Count(set => !set.ByR)}, the engine fits "
            + $"{outcomes.Count(set => set is (false, true))}";
        var manual = File.ReadAllText(Repository.File("docs/validation.md"))
            .ReplaceLineEndings(" ");
        Assert.True(manual.Contains(claim, StringComparison.Ordinal), claim);
    }

    // R's coefficients are on ln t, where the engine's are on η.
    private static void AssertSame(
        Dictionary<string, string> expected,
        SurvivalModel model,
        Dictionary<string, string> first
    )
    {
        Assert.True(model.Status == FitStatus.Fitted, $"Set {expected["set"]}: {model.Reason}");
        var curve = model.CurveAt([first.Number("x"), first.Number("y")], first["g"]);
        var slope = -model.Coefficient("x").Estimate.Value / curve.Alpha;
        var medianError = Math.Log(curve.Median.Upper.Value / curve.Median.Value) / 1.959964;

        Near.Absolute(expected.Number("loglik"), model.LogLikelihood, 1e-6);
        Near.Relative(expected.Number("scale"), 1 / curve.Alpha, 1e-5);
        Near.Absolute(expected.Number("x"), slope, 1e-4 * expected.Number("x_error"));
        Near.Absolute(expected.Number("median"), Math.Log(curve.Median.Value), 1e-4 * medianError);
        Near.Relative(expected.Number("median_error"), medianError, 1e-4);
    }

    private static SurvivalData DataOf(List<Dictionary<string, string>> rows)
    {
        var data = new SurvivalData(new Factor("g", ["a", "b"])) { Covariates = ["x", "y"] };
        foreach (var row in rows)
        {
            var lower = row["lower"] == "" ? 0 : row.Number("lower");
            var upper = row["upper"] == "" ? double.PositiveInfinity : row.Number("upper");
            data.Add(
                Lifetime.Between(lower, upper) with
                {
                    Covariates = [row.Number("x"), row.Number("y")],
                },
                row["g"]
            );
        }

        return data;
    }
}
