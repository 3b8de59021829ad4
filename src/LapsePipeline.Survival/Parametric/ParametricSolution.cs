namespace LapsePipeline.Survival;

internal sealed class ParametricSolution(Design design, Maximum maximum, Link link, ParametricLayout layout, ParametricLikelihood likelihood)
    : Solution(design, maximum)
{
    private readonly double[] _baselineShape = layout.Shape(null);

    public override Objective Likelihood => likelihood.Evaluate;

    public override IEnumerable<TermColumns> TestedTerms => Design.ShapeFactor is { } factor
        ? Design.Terms.Append(new TermColumns($"shape({Design.Factors[factor].Name})", [.. Enumerable.Range(layout.AlphaIndex + 1, layout.Count - layout.AlphaIndex - 1)]))
        : Design.Terms;

    public override SurvivalCurve Curve(int[]? levels)
    {
        var coordinates = CurveCoordinates.Of(Maximum, layout.Location(levels), levels is null ? _baselineShape : layout.Shape(levels), layout.Location(null), _baselineShape);
        var values = coordinates.Values;
        var own = new ParametricShape(link, values[0], values[1] + layout.FixedShape);
        return new SurvivalCurve(own, levels is null ? own : new ParametricShape(link, values[2], values[3] + layout.FixedShape), coordinates);
    }

    public override IEnumerable<Contrast> Contrasts()
    {
        yield return new Contrast("ln_lambda", "", layout.Location(null));
        foreach (var contrast in Design.Contrasts()) yield return contrast;
        if (layout.HasFreeShape) yield return new Contrast("alpha", "", _baselineShape);
        if (Design.ShapeFactor is not { } factor) yield break;

        var levels = Design.Factors[factor].Levels;
        for (var level = 0; level < levels.Count; level++)
            yield return new Contrast("alpha", levels[level], Design.Levels(factor).Contains(level) ? layout.ShapeOfLevel(factor, level) : null);
    }

    public override (double Statistic, int DegreesOfFreedom)? Wald() => WaldStatistic.Of(link, layout, Maximum.Parameters);

    public override double[] NeutralStart() => likelihood.Start();
}
