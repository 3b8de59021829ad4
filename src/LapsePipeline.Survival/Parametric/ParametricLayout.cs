namespace LapsePipeline.Survival;

/// <summary>A group's ln λ and α as weights on the parameters.</summary>
internal sealed record GroupWeights(PooledGroup Group, double[] Location, double[] Shape);

/// <summary>Where a parametric model keeps its parameters: the effects, ln λ, then α and its effects if the shape is free.</summary>
internal sealed class ParametricLayout
{
    private readonly Design _design;

    public ParametricLayout(Design design, bool hasFreeShape)
    {
        _design = design;
        HasFreeShape = hasFreeShape;
        Count = (int)design.Parameters - (hasFreeShape ? 0 : 1);
        Groups = Array.ConvertAll(design.Groups, group => new GroupWeights(group, Location(group.Levels), Shape(group.Levels)));
    }

    public bool HasFreeShape { get; }

    public int Count { get; }

    public int LogLambdaIndex => _design.Width;

    public int AlphaIndex => _design.Width + 1;

    /// <summary>The part of α that no parameter carries.</summary>
    public double FixedShape => HasFreeShape ? 0 : 1;

    public GroupWeights[] Groups { get; }

    public double[] Location(int[]? levels)
    {
        var weights = Vectors.Unit(Count, LogLambdaIndex);
        if (levels is not null) _design.Effects(levels).CopyTo(weights, 0);
        return weights;
    }

    /// <summary>The baseline's α is the mean of the groups', weighted by policies.</summary>
    public double[] Shape(int[]? levels)
    {
        if (_design.ShapeFactor is not { } factor) return HasFreeShape ? Vectors.Unit(Count, AlphaIndex) : new double[Count];
        if (levels is not null) return ShapeOfLevel(factor, levels[factor]);

        var mean = new double[Count];
        var policies = _design.Groups.Sum(group => group.Policies);
        foreach (var group in Groups) Vectors.AddScaled(mean, group.Group.Policies / policies, group.Shape);
        return mean;
    }

    public double[] ShapeOfLevel(int factor, int level)
    {
        var weights = Vectors.Unit(Count, AlphaIndex);
        _design.EffectCode(factor, level).CopyTo(weights, AlphaIndex + 1);
        return weights;
    }
}

/// <summary>First and second derivatives in one group's (ln λ, α), to be spread over the parameters once.</summary>
internal struct GroupSums
{
    public double Location, Shape, LocationLocation, LocationShape, ShapeShape;

    /// <summary>Adds weight · v v′ to the information, with v = (location, shape).</summary>
    public void AddSquare(double weight, double location, double shape)
    {
        LocationLocation += weight * location * location;
        LocationShape += weight * location * shape;
        ShapeShape += weight * shape * shape;
    }

    public readonly void SpreadOver(GroupWeights group, double[] gradient, double[] information)
    {
        Vectors.AddScaled(gradient, Location, group.Location);
        Vectors.AddScaled(gradient, Shape, group.Shape);
        Vectors.AddOuter(information, LocationLocation, group.Location, group.Location);
        Vectors.AddOuter(information, LocationShape, group.Location, group.Shape);
        Vectors.AddOuter(information, LocationShape, group.Shape, group.Location);
        Vectors.AddOuter(information, ShapeShape, group.Shape, group.Shape);
    }
}
