namespace LapsePipeline.Survival;

/// <summary>A number for each of three parameters.</summary>
internal readonly record struct Triple(double First, double Second, double Third)
{
    public const int Count = 3;

    public double this[int index] =>
        index switch
        {
            0 => First,
            1 => Second,
            _ => Third,
        };

    public static Triple operator +(Triple a, Triple b) =>
        new(a.First + b.First, a.Second + b.Second, a.Third + b.Third);

    public static Triple operator *(Triple a, double b) =>
        new(a.First * b, a.Second * b, a.Third * b);
}

/// <summary>The second derivatives in three parameters, a row for each.</summary>
internal readonly record struct Curvature(Triple First, Triple Second, Triple Third)
{
    public Triple this[int index] =>
        index switch
        {
            0 => First,
            1 => Second,
            _ => Third,
        };

    /// <summary>ab′ + ba′.</summary>
    public static Curvature Of(Triple a, Triple b) =>
        new(b * a.First + a * b.First, b * a.Second + a * b.Second, b * a.Third + a * b.Third);

    public static Curvature operator +(Curvature a, Curvature b) =>
        new(a.First + b.First, a.Second + b.Second, a.Third + b.Third);

    public static Curvature operator *(Curvature a, double b) =>
        new(a.First * b, a.Second * b, a.Third * b);
}
