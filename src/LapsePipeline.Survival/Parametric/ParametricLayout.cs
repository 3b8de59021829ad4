namespace LapsePipeline.Survival;

/// <summary>
/// Where a parametric model keeps its parameters: the effects, ln λ, then α and its effects if the
/// shape is free.
/// </summary>
internal sealed class ParametricLayout
{
    private readonly Design _design;
    private readonly double[] _commonShape;

    public ParametricLayout(Design design, bool hasFreeShape)
    {
        _design = design;
        HasFreeShape = hasFreeShape;
        Count = (int)design.Parameters - (hasFreeShape ? 0 : 1);
        _commonShape = hasFreeShape ? Vectors.Unit(Count, AlphaIndex) : new double[Count];
        Groups = Array.ConvertAll(design.Groups, WeightsOf);
    }

    public bool HasFreeShape { get; }

    public int Count { get; }

    public int LogLambdaIndex => _design.Width;

    public int AlphaIndex => _design.Width + 1;

    /// <summary>The part of α that no parameter carries.</summary>
    public double FixedShape => HasFreeShape ? 0 : 1;

    public GroupWeights[] Groups { get; }

    /// <summary>
    /// The design's terms, and the effects on α, which are the last of the parameters.
    /// </summary>
    public IEnumerable<TermColumns> TestedTerms
    {
        get
        {
            if (_design.ShapeFactor is not { } factor)
                return _design.Terms;

            var columns = Enumerable.Range(AlphaIndex + 1, Count - AlphaIndex - 1);
            var name = $"shape({_design.Factors[factor].Name})";
            return _design.Terms.Append(new TermColumns(name, [.. columns]));
        }
    }

    public PredictorLine LineOf(GroupWeights group, double[] parameters) =>
        new(
            LogLambda: Vectors.Dot(group.Location, parameters),
            Alpha: Vectors.Dot(group.Shape, parameters) + FixedShape
        );

    /// <summary>The weights of a group's ln λ, or of the baseline's for null.</summary>
    public double[] Location(Profile? profile)
    {
        var weights = Vectors.Unit(Count, LogLambdaIndex);
        _design.Effects(profile).CopyTo(weights, 0);
        return weights;
    }

    /// <summary>The weights of a group's α, or of the baseline's for null.</summary>
    public double[] Shape(Profile? profile)
    {
        if (_design.ShapeFactor is not { } factor)
            return _commonShape;

        return profile is null ? MeanShape() : ShapeOfLevel(factor, profile.Levels[factor]);
    }

    /// <summary>The baseline's shape, and that of each level with its own.</summary>
    public IEnumerable<Contrast> ShapeContrasts(string term)
    {
        if (HasFreeShape)
            yield return new Contrast(term, "", Shape(profile: null));
        if (_design.ShapeFactor is not { } factor)
            yield break;

        foreach (var (level, name) in _design.Factors[factor].Levels.Index())
        {
            var isInFit = _design.Levels(factor).Contains(level);
            yield return new Contrast(term, name, isInFit ? ShapeOfLevel(factor, level) : null);
        }
    }

    private double[] ShapeOfLevel(int factor, int level)
    {
        var weights = Vectors.Unit(Count, AlphaIndex);
        _design.EffectCode(factor, level).CopyTo(weights, AlphaIndex + 1);
        return weights;
    }

    private GroupWeights WeightsOf(PooledGroup group) =>
        new(group, Location(group.Profile), Shape(group.Profile));

    /// <summary>The baseline's α is the mean of the groups', weighted by policies.</summary>
    private double[] MeanShape()
    {
        var policies = _design.Groups.Sum(group => group.Policies);
        var mean = new double[Count];
        foreach (var weights in Groups)
            Vectors.AddScaled(mean, weights.Group.Policies / policies, weights.Shape);
        return mean;
    }
}
