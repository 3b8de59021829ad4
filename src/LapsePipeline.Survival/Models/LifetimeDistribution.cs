namespace LapsePipeline.Survival;

/// <summary>
/// The form of the baseline: a parametric law, or hazards left free for each interval.
/// </summary>
public abstract class LifetimeDistribution
{
    /// <summary>The <see cref="Name"/> of <see cref="KnownBaseline"/>.</summary>
    public const string KnownBaselineName = "known_baseline";

    private protected LifetimeDistribution(string name) => Name = name;

    /// <summary>
    /// S = exp(−e^η), with η = ln λ + β′z + α ln t. Risk scores are constant over time.
    /// </summary>
    public static LifetimeDistribution Weibull { get; } =
        new ParametricLaw("weibull", WeibullLink.Instance);

    /// <summary>S = 1/(1 + e^η). Indices are constant over time.</summary>
    public static LifetimeDistribution LogLogistic { get; } =
        new ParametricLaw("loglogistic", LogLogisticLink.Instance);

    /// <summary>S = Φ(−η), so σ = 1/α and μ = −ln λ/α.</summary>
    public static LifetimeDistribution Lognormal { get; } =
        new ParametricLaw("lognormal", LognormalLink.Instance);

    /// <summary>The Weibull with α = 1.</summary>
    public static LifetimeDistribution Exponential { get; } =
        new ParametricLaw("exponential", WeibullLink.Instance, hasFreeShape: false);

    /// <summary>
    /// Prentice's form, in μ + β′z, σ and Q. It is the Weibull at Q = 1 and the lognormal at Q = 0.
    /// </summary>
    public static LifetimeDistribution GeneralisedGamma { get; } = new GeneralisedGammaLaw();

    /// <summary>
    /// S = π + (1 − π) exp(−λt^α): a share π never lapses, and factors act on its logit.
    /// </summary>
    public static LifetimeDistribution WeibullCure { get; } = new WeibullCureLaw();

    /// <summary>
    /// Proportional hazards with a free hazard for each interval, by binomial likelihood. Its AIC
    /// compares with the parametric laws'.
    /// </summary>
    public static LifetimeDistribution GroupedHazards { get; } = new GroupedHazardsMethod();

    /// <summary>The same model by Rioux and Luong's minimum quadratic distance.</summary>
    public static LifetimeDistribution GroupedHazardsByDistance { get; } =
        new MinimumDistanceMethod();

    /// <summary>
    /// Cox's partial likelihood with one event time for each interval and Efron's ties.
    /// </summary>
    public static LifetimeDistribution Cox { get; } = new CoxMethod();

    /// <summary>
    /// A penalised hazard for each interval, best fitted to single months. It follows renewals,
    /// shocks and effects that change with duration, with its smoothness estimated from the data.
    /// Past the data the last level and the renewals go on.
    /// </summary>
    public static LifetimeDistribution Flexible { get; } = new FlexibleMethod();

    /// <summary>Every distribution that needs nothing but the data.</summary>
    public static IReadOnlyList<LifetimeDistribution> All { get; } =
    [
        Weibull,
        LogLogistic,
        Lognormal,
        Exponential,
        GroupedHazards,
        GroupedHazardsByDistance,
        Cox,
        Flexible,
        GeneralisedGamma,
        WeibullCure,
    ];

    /// <summary>
    /// On the single interval [0, t), a logistic regression of "lapsed before t".
    /// </summary>
    public static LifetimeDistribution FixedTimeLogit { get; } =
        new ParametricLaw("logit", LogLogisticLink.Instance, hasFreeShape: false);

    /// <summary>As settings and result tables spell it.</summary>
    public string Name { get; }

    /// <summary>
    /// Whether this is a law: a formula with a few parameters, which holds at every time.
    /// </summary>
    public virtual bool IsParametric => false;

    /// <summary>The hazard is e^(ln λ + β′z) times that of a reference table.</summary>
    public static LifetimeDistribution KnownBaseline(ReferenceTable reference)
    {
        ArgumentNullException.ThrowIfNull(reference);
        return new KnownBaselineMethod(reference);
    }

    /// <summary>
    /// <see cref="Flexible"/> for a thin part of a book. It keeps the shape of the whole unless its
    /// own data says otherwise, and has its own level and effects.
    /// </summary>
    /// <param name="whole">
    /// A fitted flexible model, of data with the same factors and levels.
    /// </param>
    public static LifetimeDistribution FlexibleAround(SurvivalModel whole)
    {
        ArgumentNullException.ThrowIfNull(whole);
        if (whole.Solution?.Curves is not FlexibleCurves lender)
            throw new ArgumentException(
                "Only a fitted flexible model can lend its shape.",
                nameof(whole)
            );

        return new FlexibleMethod(lender);
    }

    public override string ToString() => Name;

    /// <param name="design">One that has no obstacle.</param>
    internal abstract Outcome Solve(SurvivalData data, Design design, Estimator estimator);

    /// <summary>Reads what <see cref="CurveFamily.Write"/> wrote.</summary>
    /// <param name="whole">The curves that may have lent their shape.</param>
    internal abstract CurveFamily ReadCurves(
        SnapshotReader reader,
        Design design,
        CurveFamily? whole
    );
}
