namespace LapsePipeline.Survival;

/// <summary>How far the 95% limits of a level lie below and above it, as logs.</summary>
internal readonly record struct LevelMargin(double Below, double Above)
{
    public static LevelMargin None => default;

    /// <summary>With a further, independent error of the log.</summary>
    public LevelMargin Widened(double standardError)
    {
        var margin = Estimate.Z * standardError;
        return new LevelMargin(double.Hypot(Below, margin), double.Hypot(Above, margin));
    }

    public LevelMargin Times(double multiple) => new(Below * multiple, Above * multiple);

    public Estimate Around(double value) =>
        new(value, value * Math.Exp(-Below), value * Math.Exp(Above));
}
