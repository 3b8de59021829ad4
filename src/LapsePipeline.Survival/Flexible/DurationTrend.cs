namespace LapsePipeline.Survival;

/// <summary>
/// The part of a flexible log hazard that moves smoothly with duration: s and v, without renewals
/// and shocks.
/// </summary>
internal sealed class DurationTrend
{
    private readonly FlexibleLayout _layout;
    private readonly bool[] _isSmooth;

    // For each step, the trend for a unit of each trait.
    private readonly double[][] _perTrait;

    public DurationTrend(FlexibleLayout layout, double[] parameters)
    {
        _layout = layout;
        _isSmooth = new bool[parameters.Length];
        foreach (var spline in layout.Terms.Penalties.Where(penalty => penalty.OnDifferences > 0))
            Array.Fill(_isSmooth, true, spline.Start, spline.End - spline.Start);

        double[] ofSplines =
        [
            .. parameters.Zip(_isSmooth, (value, isSmooth) => isSmooth ? value : 0),
        ];
        _perTrait = Array.ConvertAll(layout.ByStep, terms =>
            Array.ConvertAll(terms, term => term.Dot(ofSplines))
        );
    }

    public double At(DesignRow traits, int step) => traits.Dot(_perTrait[step]);

    public void AddGradient(double[] gradient, DesignRow traits, int step, double weight)
    {
        for (var trait = 0; trait < traits.Columns.Length; trait++)
        {
            var (columns, values) = _layout.ByStep[step][traits.Columns[trait]];
            for (var i = 0; i < columns.Length; i++)
            {
                if (_isSmooth[columns[i]])
                    gradient[columns[i]] += weight * traits.Values[trait] * values[i];
            }
        }
    }

    /// <summary>The constant trend that would expect as many lapses in those months.</summary>
    public PooledTrend Over(LastMonths months, DesignRow traits)
    {
        double ExpectedIn(double exposure, int offset) =>
            exposure * Math.Exp(At(traits, months.FirstStep + offset));

        double[] expected = [.. months.Exposures.Select(ExpectedIn)];
        var total = expected.Sum();

        var gradient = new double[_isSmooth.Length];
        foreach (var (offset, lapses) in expected.Index())
            AddGradient(gradient, traits, months.FirstStep + offset, lapses / total);
        return new PooledTrend(Math.Log(total / months.Exposures.Sum()), DesignRow.Of(gradient));
    }
}

/// <param name="Gradient">In the model's parameters.</param>
internal sealed record PooledTrend(double Value, DesignRow Gradient);
