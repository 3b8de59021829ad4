namespace LapsePipeline.Survival;

/// <summary>Converged estimates. The parameters begin with the design's effects.</summary>
internal abstract class Solution(Design design, Maximum maximum) : Outcome
{
    public Design Design { get; } = design;

    public Maximum Maximum { get; } = maximum;

    /// <summary>Fewer than the parameters, and no whole number, where they are penalised.</summary>
    public virtual double EffectiveParameters => Maximum.Parameters.Length;

    public int ParameterCount => (int)Math.Round(EffectiveParameters);

    /// <summary>
    /// Null for a method that does not maximise the likelihood of the life table, so that AIC is
    /// never compared across the two.
    /// </summary>
    public virtual double? LogLikelihood => Maximum.Value;

    /// <summary>The likelihood that terms are tested with, if any.</summary>
    public abstract Objective? Likelihood { get; }

    public virtual IEnumerable<TermColumns> TestedTerms => Design.Terms;

    public abstract CurveFamily Curves { get; }

    /// <summary>Every reported coefficient, as weights on the leading parameters.</summary>
    public virtual IEnumerable<Contrast> Contrasts() => Design.Contrasts();

    /// <summary>Louw's Wald statistic of fit, where the method has one.</summary>
    public virtual ChiSquared? Wald() => null;

    /// <summary>The method's own tests, beyond those of each term.</summary>
    public virtual IEnumerable<HypothesisTest> FurtherTests() => [];

    /// <summary>
    /// Climbs the likelihood with some of its parameters held, as the fit itself did.
    /// </summary>
    public virtual Maximum? Maximise(Objective restricted, double[] start) =>
        Newton.Maximise(restricted, start);

    /// <summary>
    /// Parameters that are safely inside the likelihood's domain, with every effect at zero.
    /// </summary>
    public abstract double[] NeutralStart();
}
