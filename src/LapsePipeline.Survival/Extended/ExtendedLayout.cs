namespace LapsePipeline.Survival;

/// <summary>A curve's three parameters, as weights on the model's.</summary>
internal sealed record ExtendedWeights(double[] Location, double[] Shape, double[] Third)
{
    public double[][] All { get; } = [Location, Shape, Third];

    public Triple At(double[] parameters) =>
        new(
            Vectors.Dot(Location, parameters),
            Vectors.Dot(Shape, parameters),
            Vectors.Dot(Third, parameters)
        );
}

/// <summary>The parameters of a simpler law, and then the third.</summary>
internal sealed class ExtendedLayout
{
    public ExtendedLayout(Design design)
    {
        Simpler = new ParametricLayout(design, hasFreeShape: true);
        Groups = Array.ConvertAll(Simpler.Groups, group =>
            (group.Data, Extend(group.Location, group.Shape))
        );
    }

    public ParametricLayout Simpler { get; }

    public int Count => Simpler.Count + 1;

    public (LawData Data, ExtendedWeights Weights)[] Groups { get; }

    /// <param name="profile">Null for the baseline.</param>
    public ExtendedWeights WeightsOf(Profile? profile) =>
        Extend(Simpler.Location(profile), Simpler.Shape(profile));

    /// <summary>
    /// The parameters that give each group its own, or come closest by least squares.
    /// </summary>
    public double[] Nearest(Triple[] ofGroups)
    {
        var matrix = new double[Count * Count];
        var right = new double[Count];
        foreach (var (group, wanted) in Groups.Zip(ofGroups))
        {
            foreach (var (index, weights) in group.Weights.All.Index())
            {
                Vectors.AddOuter(matrix, 1, weights, weights);
                Vectors.AddScaled(right, wanted[index], weights);
            }
        }

        // All zeros lie outside every law's domain, so such a start is simply given up.
        return SymmetricSystem.Factorise(matrix, Count)?.Solve(right) ?? new double[Count];
    }

    private ExtendedWeights Extend(double[] location, double[] shape) =>
        new([.. location, 0], [.. shape, 0], Vectors.Unit(Count, Count - 1));
}
