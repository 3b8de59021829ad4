namespace LapsePipeline.Survival;

/// <summary>What a method returns: a <see cref="Solution"/> or a <see cref="Failure"/>.</summary>
internal abstract class Outcome;

internal sealed class Failure(FitStatus status, string reason) : Outcome
{
    public FitStatus Status { get; } = status;

    public string Reason { get; } = reason;

    public static Failure NotEstimable(string reason) => new(FitStatus.NotEstimable, reason);

    public static Failure Diverged() => new(
        FitStatus.NotConverged,
        "The likelihood has no finite maximum that could be found: the lapses are too few, or sit in too few intervals, for this many parameters. Merge levels, change the boundaries or use a simpler model.");
}

/// <summary>Converged estimates. The parameters begin with the design's effects.</summary>
internal abstract class Solution(Design design, Maximum maximum) : Outcome
{
    public Design Design { get; } = design;

    public Maximum Maximum { get; } = maximum;

    public virtual int ParameterCount => Maximum.Parameters.Length;

    /// <summary>Null for a method that does not maximise the likelihood of the life table, so that AIC is never compared across the two.</summary>
    public virtual double? LogLikelihood => Maximum.Value;

    /// <summary>The likelihood that terms are tested with, if any.</summary>
    public abstract Objective? Likelihood { get; }

    public virtual IEnumerable<TermColumns> TestedTerms => Design.Terms;

    /// <summary>The curve of a risk group, or of the baseline for null.</summary>
    public abstract SurvivalCurve Curve(int[]? levels);

    /// <summary>Every reported coefficient, as weights on the leading parameters.</summary>
    public virtual IEnumerable<Contrast> Contrasts() => Design.Contrasts();

    /// <summary>Louw's Wald statistic of fit, where the method has one.</summary>
    public virtual (double Statistic, int DegreesOfFreedom)? Wald() => null;

    public virtual IEnumerable<HypothesisTest> FurtherTests() => [];

    /// <summary>Parameters that are safely inside the likelihood's domain, with every effect at zero.</summary>
    public abstract double[] NeutralStart();
}
