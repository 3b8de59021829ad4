using LapsePipeline.Grouping;
using LapsePipeline.Settings;

namespace LapsePipeline.Fitting;

/// <summary>The choice among one segment's fits.</summary>
internal sealed class ModelSelection
{
    // Saturated models tie to rounding; then the first listed wins, on any machine.
    private const double Tie = 1e-6;

    // A law is simpler and says more of the tail, so another curve must beat it by more than
    // chance.
    private const double LeastMarginOverLaw = 10;

    // Smoothness that is estimated from the data flatters a fit, so its parameters count 1.4 times
    // here. AIC has already charged 2 for each.
    private const double MarginPerSmoothParameter = 0.8;

    private readonly Dictionary<Fit, double?> _aic;

    /// <param name="cells">The intervals on which every fit is judged.</param>
    public ModelSelection(IReadOnlyList<Fit> fits, Intervals cells, ForecastSettings wanted)
    {
        var fitted = fits.Where(fit => fit.IsFitted).ToList();
        _aic = fitted.ToDictionary(fit => fit, fit => AicOfAllPolicies(fit, cells));

        var lawsOfEachModel = fitted.Where(IsLaw).GroupBy(fit => fit.Plan);
        Best = [.. lawsOfEachModel.Select(laws => Lowest(laws, fit => fit.Model.Aic))];
        Chosen = Choose(fitted.FindAll(fit => IsWanted(fit.Key, wanted)));
    }

    /// <summary>For each model, the parametric law with the lowest AIC.</summary>
    public IReadOnlyList<Fit> Best { get; }

    /// <summary>
    /// The one for the summary and the forecast. Null if none that is wanted was fitted.
    /// </summary>
    public Fit? Chosen { get; }

    /// <summary>The AIC that the choice goes by. Null for a fit without a likelihood.</summary>
    public double? AicOf(Fit fit) => _aic.GetValueOrDefault(fit);

    private static bool IsLaw(Fit fit) => fit.Model.Distribution.IsParametric;

    private static double Margin(Fit fit)
    {
        if (IsLaw(fit))
            return 0;

        var smoothParameters = fit.IsFlexible ? fit.Model.EffectiveParameters ?? 0 : 0;
        return Math.Max(LeastMarginOverLaw, MarginPerSmoothParameter * smoothParameters);
    }

    private static bool IsWanted(ModelKey key, ForecastSettings wanted) =>
        StudyPlan.Same(key.Model, wanted.Model ?? key.Model)
        && StudyPlan.Same(key.Distribution, wanted.Distribution ?? key.Distribution);

    // A model that leaves policies out has a smaller AIC for that reason alone. So they are put
    // back, on the curve that would forecast them.
    private static double? AicOfAllPolicies(Fit fit, Intervals cells)
    {
        if (fit.Model.LogLikelihood is null)
            return null;

        var logLikelihood = 0.0;
        foreach (var group in fit.Table.AllGroups.Where(group => group.Months.Count > 0))
        {
            var curve = fit.CurveOrFallback(group).Curve;
            logLikelihood += curve.LogLikelihood(group.CountsBy(cells).Rows)
                ?? double.NegativeInfinity;
        }

        return 2 * ParametersOn(fit, cells) - 2 * logLikelihood;
    }

    // What a monthly curve does within a wider cell cannot be seen there, and so costs nothing.
    private static double? ParametersOn(Fit fit, Intervals cells)
    {
        if (!fit.IsByMonth || IsLaw(fit) || cells == Intervals.Monthly)
            return fit.Model.EffectiveParameters;
        return fit.Table.Groups.Sum(group =>
            fit.Curve(group).EffectiveParameters(group.CountsBy(cells).Rows)
        );
    }

    private static Fit Lowest(IEnumerable<Fit> fits, Func<Fit, double?> aic)
    {
        var lowest = fits.Min(aic);
        return fits.First(fit => aic(fit) <= lowest + Tie);
    }

    private Fit? Choose(List<Fit> candidates)
    {
        var comparable = candidates.FindAll(fit => AicOf(fit) is not null);
        if (comparable.Count > 0)
            return Lowest(comparable, fit => AicOf(fit) + Margin(fit));

        // Without a likelihood there is nothing to compare by, so the fullest model is taken.
        return candidates.MaxBy(fit => fit.Plan.Factors.Length);
    }
}
