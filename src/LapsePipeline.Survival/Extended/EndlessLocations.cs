namespace LapsePipeline.Survival;

/// <summary>
/// Finds the locations whose true estimate is infinite, such as the logit of a cured share of 0.
/// A climb towards one stops anywhere far out, and leaves whatever depends on it part of the way.
/// </summary>
internal sealed class EndlessLocations
{
    // A climb stops when it gains too little for the size of the data. So in a small table it stops
    // early with a huge variance, and in a large one far out with a smaller variance.
    private const double EndlessVariance = 1e5;
    private const double NearEdge = -4;
    private const double AtEdge = -15;

    // What does not depend on a location at the edge has next to no correlation with it.
    private const double LeastCorrelation = 0.1;

    private readonly Maximum _maximum;
    private readonly List<double[]> _atEdge;

    /// <param name="locations">For each group, the weights of its location.</param>
    public EndlessLocations(Maximum maximum, IEnumerable<double[]> locations)
    {
        _maximum = maximum;
        _atEdge = [.. locations.Where(IsAtEdge)];
    }

    /// <summary>Whether a weighted sum of the parameters is infinite, in either direction.</summary>
    public bool IsEndless(double[] weights) =>
        HasEndlessVariance(weights)
        || CorrelationsWithEdge(weights).Any(value => Math.Abs(value) > LeastCorrelation);

    /// <summary>Whether it goes to minus infinity along with some group's location.</summary>
    public bool FollowsToEdge(double[] weights) =>
        CorrelationsWithEdge(weights).Any(value => value > LeastCorrelation);

    private bool IsAtEdge(double[] weights)
    {
        var location = Vectors.Dot(weights, _maximum.Parameters);
        return location < AtEdge || (location < NearEdge && HasEndlessVariance(weights));
    }

    // Weights grow with a trend's origin and unit, so only their direction is judged.
    private bool HasEndlessVariance(double[] weights) =>
        _maximum.VarianceOf(weights) > EndlessVariance * Vectors.Dot(weights, weights);

    private IEnumerable<double> CorrelationsWithEdge(double[] weights)
    {
        var variance = _maximum.VarianceOf(weights);
        return _atEdge.Select(location =>
            Vectors.Form(location, _maximum.Covariance, weights)
            / Math.Sqrt(variance * _maximum.VarianceOf(location))
        );
    }
}
