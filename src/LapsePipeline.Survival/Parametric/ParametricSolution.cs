namespace LapsePipeline.Survival;

/// <summary>A fitted law, with its parameters where the layout says.</summary>
internal sealed class ParametricSolution(
    Design design,
    Maximum maximum,
    Link link,
    ParametricLayout layout,
    ParametricLikelihood likelihood
) : Solution(design, maximum)
{
    public override Objective Likelihood => likelihood.Evaluate;

    public override IEnumerable<TermColumns> TestedTerms => layout.TestedTerms;

    public override CurveFamily Curves { get; } =
        new ParametricCurves(design, maximum, link, layout);

    public override IEnumerable<Contrast> Contrasts()
    {
        var logLambda = new Contrast(Contrast.LogLambdaTerm, "", layout.Location(profile: null));
        return [logLambda, .. Design.Contrasts(), .. layout.ShapeContrasts(Contrast.AlphaTerm)];
    }

    public override ChiSquared? Wald() => WaldStatistic.Of(link, layout, Maximum.Parameters);

    public override double[] NeutralStart() => likelihood.Start();
}
