namespace LapsePipeline.Survival;

/// <summary>
/// A value with its first and second derivatives in three parameters, so that a law need only write
/// its formula.
/// </summary>
internal readonly record struct Jet(double Value, Triple Slope, Curvature Curvature)
{
    public static implicit operator Jet(double value) => new(value, default, default);

    /// <summary>The three parameters themselves, at a point.</summary>
    public static (Jet First, Jet Second, Jet Third) Variables(Triple at) =>
        (
            new Jet(at.First, new Triple(1, 0, 0), default),
            new Jet(at.Second, new Triple(0, 1, 0), default),
            new Jet(at.Third, new Triple(0, 0, 1), default)
        );

    /// <summary>f(x, y), given f and its derivatives at their values.</summary>
    public static Jet Chain(Jet x, Jet y, Partials f) =>
        new(
            f.Value,
            x.Slope * f.X + y.Slope * f.Y,
            x.Curvature * f.X
                + y.Curvature * f.Y
                + Curvature.Of(x.Slope, x.Slope) * (f.XX / 2)
                + Curvature.Of(x.Slope, y.Slope) * f.XY
                + Curvature.Of(y.Slope, y.Slope) * (f.YY / 2)
        );

    /// <summary>f(this), given f, f′ and f″ at this value.</summary>
    public Jet Chain(double value, double slope, double bend) =>
        new(value, Slope * slope, Curvature * slope + Curvature.Of(Slope, Slope) * (bend / 2));

    public Jet Exp()
    {
        var power = Math.Exp(Value);
        return Chain(power, power, power);
    }

    public Jet Log() => Chain(Math.Log(Value), 1 / Value, -1 / (Value * Value));

    /// <summary>ln(1 + e^x).</summary>
    public Jet Log1PlusExp()
    {
        var share = 1 / (1 + Math.Exp(-Value));
        var rest = 1 / (1 + Math.Exp(Value));
        return Chain(Accurate.Log1PlusExp(Value), share, share * rest);
    }

    /// <summary>ln(1 − e^x) for x below 0.</summary>
    public Jet Log1MinusExp()
    {
        var odds = 1 / Accurate.ExpM1(-Value);
        return Chain(Accurate.Log1MinusExp(Value), -odds, -odds * (1 + odds));
    }

    public static Jet operator +(Jet a, Jet b) =>
        new(a.Value + b.Value, a.Slope + b.Slope, a.Curvature + b.Curvature);

    public static Jet operator -(Jet a) => a * -1;

    public static Jet operator -(Jet a, Jet b) => a + -b;

    public static Jet operator *(Jet a, double b) => new(a.Value * b, a.Slope * b, a.Curvature * b);

    public static Jet operator /(Jet a, Jet b)
    {
        var ratio = a.Value / b.Value;
        var square = b.Value * b.Value;
        return Chain(
            a,
            b,
            new Partials(ratio, 1 / b.Value, -ratio / b.Value, 0, -1 / square, 2 * ratio / square)
        );
    }
}

/// <summary>A function of x and y at one point, with its derivatives in them.</summary>
internal readonly record struct Partials(
    double Value,
    double X,
    double Y,
    double XX,
    double XY,
    double YY
);
