using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace LapsePipeline.Survival.Tests;

/// <summary>Each law's likelihood, written from its formula without the engine.</summary>
/// <param name="Location">ln λ, μ, or the logit of the cured share.</param>
/// <param name="Shape">α or σ.</param>
/// <param name="Third">Q, or the cure model's ln λ.</param>
internal sealed record TextbookLaw(string Name, double Location, double Shape, double Third = 0)
{
    /// <summary>The names of those three among a law's coefficients.</summary>
    public static string[] TermsOf(string law) =>
        law switch
        {
            "weibull" or "loglogistic" or "lognormal" => ["ln_lambda", "alpha"],
            "exponential" => ["ln_lambda"],
            "generalised_gamma" => ["mu", "sigma", "q"],
            "weibull_cure" => ["logit_cured", "alpha", "ln_lambda"],
            _ => throw new ArgumentException($"Write out the law '{law}' here.", nameof(law)),
        };

    public double LogLikelihood(LifeTableRow[] table) =>
        table.Where(row => row.AtRisk > 0).Sum(LogLikelihood);

    public double LogSurvival(double time)
    {
        if (time == 0)
            return 0;

        var eta = Location + Shape * Math.Log(time);
        return Name switch
        {
            "generalised_gamma" => OfGeneralisedGamma((Math.Log(time) - Location) / Shape),
            "weibull_cure" => OfCure(Math.Exp(Third + Shape * Math.Log(time))),
            "weibull" or "exponential" => -Math.Exp(eta),
            "loglogistic" when eta > 500 => -eta,
            "loglogistic" => -Log1P(Math.Exp(eta)),
            _ => OfNormal(eta),
        };
    }

    private static double OfNormal(double eta) =>
        eta switch
        {
            < 0 => Log1P(-Normal.CDF(0, 1, eta)),
            > 37 => Normal.PDFLn(0, 1, eta) - Math.Log(eta),
            _ => Math.Log(Normal.CDF(0, 1, -eta)),
        };

    // Near 0, the sinh keeps the digits of 1 − e^x.
    private static double OneLessExp(double x) =>
        x > -1 ? -2 * Math.Exp(x / 2) * Math.Sinh(x / 2) : 1 - Math.Exp(x);

    private static double Log1P(double x) =>
        Math.Abs(x) < 1e-3
            ? x * (1 - x * (1 / 2.0 - x * (1 / 3.0 - x * (1 / 4.0 - x / 5))))
            : Math.Log(1 + x);

    private double LogLikelihood(LifeTableRow row)
    {
        var atEnd = LogSurvival(row.To);
        var logP = double.IsInfinity(atEnd) ? atEnd : atEnd - LogSurvival(row.From);
        var survivors = row.AtRisk - row.OtherExits / 2 - row.Lapses;
        var ofLapses = row.Lapses > 0 ? row.Lapses * Math.Log(OneLessExp(logP)) : 0;
        var ofSurvivors = survivors > 0 ? survivors * logP : 0;
        return ofLapses + ofSurvivors;
    }

    private double OfCure(double hazard)
    {
        var cured = SpecialFunctions.Logistic(Location);
        var lapsed = (1 - cured) * OneLessExp(-hazard);
        return lapsed < 0.5 ? Log1P(-lapsed) : Math.Log(cured + (1 - cured) * Math.Exp(-hazard));
    }

    private double OfGeneralisedGamma(double w)
    {
        if (Third == 0)
            return OfNormal(w);

        var order = 1 / (Third * Third);
        var logX = Math.Log(order) + Third * w;

        // Far below its mode, the lower function is the first term of its series.
        var lower =
            logX < -30
                ? Math.Exp(order * logX - SpecialFunctions.GammaLn(order + 1))
                : SpecialFunctions.GammaLowerRegularized(order, Math.Exp(Math.Min(logX, 300)));
        var upper =
            lower < 0.5 || logX < -30
                ? 1 - lower
                : SpecialFunctions.GammaUpperRegularized(order, Math.Exp(Math.Min(logX, 300)));
        var (staying, lapsed) = Third > 0 ? (upper, lower) : (lower, upper);
        return lapsed < 0.5 ? Log1P(-lapsed) : Math.Log(staying);
    }
}
