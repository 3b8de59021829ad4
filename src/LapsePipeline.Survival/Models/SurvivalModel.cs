namespace LapsePipeline.Survival;

/// <summary>
/// A fitted model, or the reason why there is none. Unless <see cref="Status"/> is Fitted it holds
/// no estimates.
/// </summary>
public sealed class SurvivalModel
{
    private readonly Design _design;
    private readonly Failure? _failure;
    private readonly bool _hasOnlyLifeTables;

    private SurvivalModel(
        SurvivalData data,
        LifetimeDistribution distribution,
        Design design,
        Outcome outcome
    )
    {
        _design = design;
        _failure = outcome as Failure;
        _hasOnlyLifeTables = data.HasOnlyLifeTables;
        Solution = outcome as Solution;
        Distribution = distribution;
        Snapshot = Solution is null ? null : new ModelSnapshot(distribution.Name, Solution.Curves);

        var groups = Solution is null ? data.Groups : design.Groups;
        Policies = groups.Sum(group => group.Policies);
        Lapses = groups.Sum(group => group.Lapses);
        Coefficients = Solution is null ? [] : CoefficientsOf(Solution);
    }

    public LifetimeDistribution Distribution { get; }

    public FitStatus Status => _failure?.Status ?? FitStatus.Fitted;

    /// <summary>Why the model was not fitted, in plain words.</summary>
    public string? Reason => _failure?.Reason;

    /// <summary>
    /// The policies in the fit: those of a level without a finite estimate are not among them.
    /// </summary>
    public double Policies { get; }

    public double Lapses { get; }

    /// <summary><see cref="EffectiveParameters"/>, rounded.</summary>
    public int? Parameters => Solution?.ParameterCount;

    /// <summary>The free parameters, less what a penalty takes from them.</summary>
    public double? EffectiveParameters => Solution?.EffectiveParameters;

    public int? Iterations => Solution?.Maximum.Iterations;

    public double? LogLikelihood => Solution?.LogLikelihood;

    public double? Aic => 2 * EffectiveParameters - 2 * LogLikelihood;

    /// <summary>With n the number of policies.</summary>
    public double? Bic => Math.Log(Policies) * EffectiveParameters - 2 * LogLikelihood;

    public IReadOnlyList<Coefficient> Coefficients { get; }

    /// <summary>The curve with every effect at zero, and every trend and covariate at 0.</summary>
    public SurvivalCurve Baseline => Snapshot?.Baseline ?? SurvivalCurve.Unknown(Reason);

    /// <summary>Its curves in a form that can be stored. Null unless it was fitted.</summary>
    public ModelSnapshot? Snapshot { get; }

    internal Solution? Solution { get; }

    /// <summary>
    /// Data that cannot support the model gives a status and a reason. Only misuse, such as a term
    /// that names no factor, throws.
    /// </summary>
    public static SurvivalModel Fit(
        SurvivalData data,
        LifetimeDistribution distribution,
        ModelSpecification? specification = null
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(distribution);
        specification ??= new ModelSpecification();

        var design = new Design(data, specification);
        var outcome = design.Obstacle() is { } obstacle
            ? Failure.NotEstimable(obstacle)
            : distribution.Solve(data, design, specification.Estimator);
        return new SurvivalModel(data, distribution, design, outcome);
    }

    /// <summary>
    /// A model that is not estimable for the caller's own reason, such as its size.
    /// </summary>
    public static SurvivalModel Declined(LifetimeDistribution distribution, string reason)
    {
        ArgumentNullException.ThrowIfNull(distribution);
        var data = new SurvivalData();
        return new SurvivalModel(
            data,
            distribution,
            new Design(data, new()),
            Failure.NotEstimable(reason)
        );
    }

    /// <param name="levels">One for each factor of the data.</param>
    public SurvivalCurve Curve(params string[] levels) => CurveAt(values: [], levels);

    /// <param name="values">
    /// One for each covariate of the data. They need not be among its own.
    /// </param>
    /// <param name="levels">One for each factor.</param>
    public SurvivalCurve CurveAt(IReadOnlyList<double> values, params string[] levels)
    {
        if (Snapshot is not null)
            return Snapshot.CurveAt(values, levels);

        // A group that the data does not have is misuse, whether or not the model was fitted.
        _ = Profile.Of(_design.Factors, levels, _design.Covariates, values);
        return SurvivalCurve.Unknown(Reason);
    }

    /// <summary>Null unless the model was fitted by likelihood to life tables alone.</summary>
    public GoodnessOfFit? AssessFit()
    {
        if (Solution?.LogLikelihood is null || !_hasOnlyLifeTables)
            return null;

        return GoodnessOfFit.Of(Solution);
    }

    /// <summary>
    /// Likelihood-ratio, Wald and score tests of each term and of all together, and any test of the
    /// method's own.
    /// </summary>
    public IReadOnlyList<HypothesisTest> TestTerms() =>
        Solution is null ? [] : [.. TermTests.Of(Solution), .. Solution.FurtherTests()];

    private static IReadOnlyList<Coefficient> CoefficientsOf(Solution solution) =>
        [.. solution.Contrasts().Select(contrast => contrast.EstimateAt(solution.Maximum))];
}
