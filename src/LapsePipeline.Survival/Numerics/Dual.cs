namespace LapsePipeline.Survival;

/// <summary>
/// A value with its gradient in the parameters, so that the delta method follows a formula by
/// itself.
/// </summary>
internal readonly record struct Dual
{
    // The gradient is kept as a multiple of a shared direction, so that a function of one value
    // allocates nothing.
    private readonly double[] _direction;
    private readonly double _multiple;

    public Dual(double value, double[] gradient)
        : this(value, gradient, multiple: 1) { }

    private Dual(double value, double[] direction, double multiple)
    {
        Value = value;
        _direction = direction;
        _multiple = multiple;
    }

    public double Value { get; init; }

    public double[] Gradient => _multiple == 1 ? _direction : Mix(1, this, 0, this);

    public static Dual Constant(double value, int order) => new(value, new double[order]);

    /// <summary>The parameters themselves: each has a slope of 1 in its own place.</summary>
    public static Dual[] Variables(double[] values)
    {
        var variables = new Dual[values.Length];
        for (var i = 0; i < values.Length; i++)
            variables[i] = new Dual(values[i], Vectors.Unit(values.Length, i));
        return variables;
    }

    public void Deconstruct(out double value, out double[] gradient)
    {
        value = Value;
        gradient = Gradient;
    }

    /// <summary>f(this), given f and f′ at this value.</summary>
    public Dual Chain(double value, double slope) => new(value, _direction, slope * _multiple);

    public Dual Exp()
    {
        var power = Math.Exp(Value);
        return Chain(power, slope: power);
    }

    public Dual Log() => Chain(Math.Log(Value), slope: 1 / Value);

    public Dual Log1PlusExp() =>
        Chain(Accurate.Log1PlusExp(Value), slope: 1 / (1 + Math.Exp(-Value)));

    /// <summary>The delta method: √(g′Vg), with g the gradient.</summary>
    public double StandardError(double[] covariance)
    {
        var variance = Vectors.Form(_direction, covariance, _direction);
        return Math.Abs(_multiple) * Math.Sqrt(Math.Max(0, variance));
    }

    public static Dual operator +(Dual a, Dual b) => new(a.Value + b.Value, Mix(1, a, 1, b));

    public static Dual operator -(Dual a, Dual b) => new(a.Value - b.Value, Mix(1, a, -1, b));

    public static Dual operator *(Dual a, Dual b) =>
        new(a.Value * b.Value, Mix(b.Value, a, a.Value, b));

    public static Dual operator /(Dual a, Dual b) =>
        new(a.Value / b.Value, Mix(1 / b.Value, a, -a.Value / (b.Value * b.Value), b));

    public static Dual operator +(Dual a, double b) => a with { Value = a.Value + b };

    public static Dual operator -(Dual a, double b) => a with { Value = a.Value - b };

    public static Dual operator *(Dual a, double b) => a.Chain(a.Value * b, slope: b);

    /// <summary>The weighted sum of two gradients.</summary>
    private static double[] Mix(double weightA, Dual a, double weightB, Dual b)
    {
        var (ofA, ofB) = (weightA * a._multiple, weightB * b._multiple);
        var gradient = new double[a._direction.Length];
        for (var i = 0; i < gradient.Length; i++)
            gradient[i] = ofA * a._direction[i] + ofB * b._direction[i];
        return gradient;
    }
}
