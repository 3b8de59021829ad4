using LapsePipeline.Survival;

namespace LapsePipeline.Fitting;

/// <summary>
/// A fit's likelihood on the study's intervals, whatever it was fitted to, so that the figures of
/// any two fits to the same policies compare.
/// </summary>
internal sealed record FitQuality
{
    public required long Policies { get; init; }
    public required long Lapses { get; init; }
    public required double? Parameters { get; init; }
    public required double? LogLikelihood { get; init; }
    public required double? Deviance { get; init; }
    public required int? DevianceDf { get; init; }

    /// <summary>Louw's test of fit, for the fits that have one.</summary>
    public GoodnessOfFit? Goodness { get; init; }

    public double? Aic => 2 * Parameters - 2 * LogLikelihood;

    public double? Bic => Math.Log(Policies) * Parameters - 2 * LogLikelihood;

    public static FitQuality Of(Fit fit) => fit.IsByMonth ? OnIntervals(fit) : AsFitted(fit.Model);

    private static FitQuality AsFitted(SurvivalModel model)
    {
        var goodness = model.AssessFit();
        return new FitQuality
        {
            Policies = (long)model.Policies,
            Lapses = (long)model.Lapses,
            Parameters = model.EffectiveParameters,
            LogLikelihood = model.LogLikelihood,
            Deviance = goodness?.Deviance,
            DevianceDf = goodness?.DevianceDegreesOfFreedom,
            Goodness = goodness,
        };
    }

    private static FitQuality OnIntervals(Fit fit)
    {
        var groups = fit
            .Table.Groups.Where(group => !fit.IsFitted || fit.HasOwnCurve(group))
            .ToList();

        double? Total(Func<SurvivalCurve, LifeTableRow[], double?> measure) =>
            fit.Model.LogLikelihood is not null
                ? groups.Sum(group => measure(fit.Curve(group), group.Rows))
                : null;

        var hasLikelihood = fit.Model.LogLikelihood is not null;
        var isLaw = fit.Model.Distribution.IsParametric;
        var parameters =
            isLaw || !hasLikelihood
                ? fit.Model.EffectiveParameters
                : Total((curve, rows) => curve.EffectiveParameters(rows));
        var spareCells = hasLikelihood ? groups.Sum(group => group.Rows.Length) - parameters : null;
        return new FitQuality
        {
            Policies = groups.Sum(group => group.Counts.Policies),
            Lapses = groups.Sum(group => group.Counts.Lapses),
            Parameters = parameters,
            LogLikelihood = Total((curve, rows) => curve.LogLikelihood(rows)),
            Deviance = Total((curve, rows) => curve.Deviance(rows)),
            DevianceDf = spareCells is { } spare ? (int)Math.Round(Math.Max(0, spare)) : null,
        };
    }
}
