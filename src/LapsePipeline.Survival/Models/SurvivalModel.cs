using MathNet.Numerics;

namespace LapsePipeline.Survival;

public enum FitStatus
{
    Fitted,

    /// <summary>The data cannot determine the parameters.</summary>
    NotEstimable,

    /// <summary>No maximum was found.</summary>
    NotConverged,
}

/// <summary>A fitted model, or the reason why there is none. Unless <see cref="Status"/> is Fitted it holds no estimates.</summary>
public sealed class SurvivalModel
{
    private readonly Design _design;
    private readonly Solution? _solution;
    private readonly bool _hasOnlyLifeTables;

    private SurvivalModel(SurvivalData data, LifetimeDistribution distribution, Design design, Outcome outcome)
    {
        (_design, _solution, _hasOnlyLifeTables) = (design, outcome as Solution, data.HasOnlyLifeTables);
        Distribution = distribution;
        Status = (outcome as Failure)?.Status ?? FitStatus.Fitted;
        Reason = (outcome as Failure)?.Reason;

        var groups = _solution is null ? data.Groups : design.Groups;
        Policies = groups.Sum(group => group.Policies);
        Lapses = groups.Sum(group => group.Lapses);
        Coefficients = _solution is null ? [] : [.. _solution.Contrasts().Select(contrast => Describe(contrast, _solution.Maximum))];
    }

    public LifetimeDistribution Distribution { get; }

    public FitStatus Status { get; }

    /// <summary>Why the model was not fitted, in plain words.</summary>
    public string? Reason { get; }

    /// <summary>The policies in the fit: those of a level without a finite estimate are not among them.</summary>
    public double Policies { get; }

    public double Lapses { get; }

    public int? Parameters => _solution?.ParameterCount;

    public int? Iterations => _solution?.Maximum.Iterations;

    public double? LogLikelihood => _solution?.LogLikelihood;

    public double? Aic => 2 * Parameters - 2 * LogLikelihood;

    /// <summary>With n the number of policies.</summary>
    public double? Bic => Math.Log(Policies) * Parameters - 2 * LogLikelihood;

    public IReadOnlyList<Coefficient> Coefficients { get; }

    /// <summary>The curve with every effect at zero.</summary>
    public SurvivalCurve Baseline => _solution?.Curve(null) ?? SurvivalCurve.Unknown(Reason);

    internal Solution? Solution => _solution;

    /// <summary>Data that cannot support the model gives a status and a reason. Only misuse, such as a term that names no factor, throws.</summary>
    public static SurvivalModel Fit(SurvivalData data, LifetimeDistribution distribution, ModelSpecification? specification = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(distribution);
        specification ??= new ModelSpecification();
        var design = new Design(data, specification);
        var outcome = design.Obstacle() is { } obstacle ? Failure.NotEstimable(obstacle) : distribution.Solve(data, design, specification.Estimator);
        return new SurvivalModel(data, distribution, design, outcome);
    }

    /// <param name="levels">One for each factor of the data.</param>
    public SurvivalCurve Curve(params string[] levels) => Curve(Factor.IndicesOf(_design.Factors, levels));

    /// <summary>Null unless the model was fitted by likelihood to life tables alone.</summary>
    public GoodnessOfFit? AssessFit() => _solution is { LogLikelihood: not null } && _hasOnlyLifeTables ? GoodnessOfFit.Of(_solution) : null;

    /// <summary>Likelihood-ratio, Wald and score tests of each term and of all together, and any test of the method's own.</summary>
    public IReadOnlyList<HypothesisTest> TestTerms() => _solution is null ? [] : [.. TermTests.Of(_solution), .. _solution.FurtherTests()];

    internal SurvivalCurve Curve(int[] levels)
    {
        if (_solution is null) return SurvivalCurve.Unknown(Reason);
        if (_design.ReasonLeftOut(levels) is { } reason) return SurvivalCurve.Unknown(reason);
        var curve = _solution.Curve(levels);
        return _design.HasNoContrast ? curve.WithoutBaseline("This is the only level with an estimate, so it has no index or risk score.") : curve;
    }

    private static Coefficient Describe(Contrast contrast, Maximum maximum)
    {
        if (contrast.Weights is null) return new Coefficient(contrast.Term, contrast.Level, null, null, null);
        var value = new Dual(Vectors.Dot(contrast.Weights, maximum.Parameters), Vectors.Padded(contrast.Weights, maximum.Parameters.Length));
        var error = value.StandardError(maximum.Covariance);
        var pValue = Accurate.FiniteOrNull(SpecialFunctions.Erfc(Math.Abs(value.Value / error) / Constants.Sqrt2));
        return new Coefficient(contrast.Term, contrast.Level, Estimate.From(value.Value, error, x => x), error, pValue);
    }
}
