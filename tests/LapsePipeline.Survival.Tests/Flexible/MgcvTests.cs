namespace LapsePipeline.Survival.Tests;

/// <summary>
/// The engine against mgcv on a real book. Each finds its own smoothness, mgcv by Newton's method
/// on REML and the engine by Fellner–Schall updates that stop at 1% of a term's effective
/// parameters. So they cannot agree to rounding, and the tolerances are what would not matter.
/// </summary>
[Trait("Category", "Slow")]
public class MgcvTests(ITestOutputHelper output)
{
    // In standard errors. Limits that are this far off cover 94.9% instead of 95%.
    private const double MostShift = 0.1;

    // Limits that are this much too narrow or too wide cover 93.7% or 96.0%.
    private const double MostChangeOfError = 0.05;

    // Each is worth 2 of AIC, where a choice between models takes 10.
    private const double MostChangeOfParameters = 1;
    private const double MostChangeOfLogLikelihood = 1;

    private const double Z = 1.959964;

    [Fact]
    public void The_whole_life_book_is_fitted_as_mgcv_fits_it()
    {
        var mgcv = RScript.Run(
            "Flexible/mgcv.R",
            "mgcv",
            Repository.Shared("data/us_whole_life.csv")
        );
        var model = Fit(mgcv["life_tables"]);

        SurvivalCurve Curve(Dictionary<string, string> row) =>
            model.Curve(row["age_group"], row["smoker"]);

        Estimate Hazard(Dictionary<string, string> row) =>
            Curve(row).Hazard(row.Number("month") + 0.5);

        Estimate CumulativeHazard(Dictionary<string, string> row)
        {
            var survival = Curve(row).Survival(row.Number("month") + 1);
            var logs = Transformed(survival, value => -Math.Log(value));
            return new Estimate(logs.Value, Lower: logs.Upper, Upper: logs.Lower);
        }

        Estimate Effect(Dictionary<string, string> row) =>
            model.Coefficient(row["term"], row["level"]).Estimate;

        var fit = mgcv["fit"].Single();
        var parameters = fit.Number("effective_parameters");
        var logLikelihood = fit.Number("log_likelihood");
        output.WriteLine($"parameters: {model.EffectiveParameters:F3} against {parameters:F3}");
        output.WriteLine($"log-likelihood: {model.LogLikelihood:F3} against {logLikelihood:F3}");

        Assert.Multiple(
            () => Near.Absolute(parameters, model.EffectiveParameters, MostChangeOfParameters),
            () => Near.Absolute(logLikelihood, model.LogLikelihood, MostChangeOfLogLikelihood),
            () => AssertAgree(mgcv, "hazards", Hazard, Math.Log),
            () => AssertAgree(mgcv, "cumulative", CumulativeHazard, Math.Log),
            () => AssertAgree(mgcv, "medians", row => Curve(row).Median, Math.Log),
            () => AssertAgree(mgcv, "effects", Effect, effect => effect)
        );
    }

    private static SurvivalModel Fit(List<Dictionary<string, string>> rows)
    {
        Factor FactorOf(string name) => new(name, [.. rows.Select(row => row[name]).Distinct()]);

        var data = new SurvivalData(FactorOf("age_group"), FactorOf("smoker"));
        foreach (var group in rows.GroupBy(row => (Age: row["age_group"], Smoker: row["smoker"])))
            data.AddLifeTable([.. group.Select(LifeTableRowOf)], group.Key.Age, group.Key.Smoker);

        var byBoth = new ModelSpecification { Terms = ["age_group", "smoker"] };
        return SurvivalModel.Fit(data, LifetimeDistribution.Flexible, byBoth);
    }

    private static LifeTableRow LifeTableRowOf(Dictionary<string, string> row) =>
        new(
            From: row.Number("month"),
            To: row.Number("month") + 1,
            AtRisk: row.Number("at_risk"),
            Lapses: row.Number("lapses"),
            OtherExits: row.Number("other_exits")
        );

    private static Estimate EstimateOf(Dictionary<string, string> row) =>
        new(row.Number("value"), row.Number("lower"), row.Number("upper"));

    private static Estimate Transformed(Estimate estimate, Func<double, double> scale) =>
        new(scale(estimate.Value), scale(estimate.Lower.Value), scale(estimate.Upper.Value));

    private static double ErrorOf(Estimate estimate) =>
        (estimate.Upper.Value - estimate.Lower.Value) / (2 * Z);

    /// <param name="scale">That on which the limits are even.</param>
    private void AssertAgree(
        RScript mgcv,
        string table,
        Func<Dictionary<string, string>, Estimate> ofEngine,
        Func<double, double> scale
    )
    {
        var shift = 0.0;
        var changeOfError = 0.0;
        foreach (var row in mgcv[table])
        {
            var expected = Transformed(EstimateOf(row), scale);
            var actual = Transformed(ofEngine(row), scale);
            var error = ErrorOf(expected);
            shift = Math.Max(shift, Math.Abs(actual.Value - expected.Value) / error);
            changeOfError = Math.Max(changeOfError, Math.Abs(ErrorOf(actual) / error - 1));
        }

        var worst =
            $"{mgcv[table].Count} {table}: within {shift:F4} standard errors, "
            + $"and their errors within {changeOfError:P2}";
        output.WriteLine(worst);
        Assert.NotEmpty(mgcv[table]);
        Assert.True(shift <= MostShift && changeOfError <= MostChangeOfError, worst);
    }
}
