namespace LapsePipeline.Survival;

/// <summary>A value with its 95% limits. A limit that cannot be computed is null.</summary>
public sealed record Estimate(double Value, double? Lower, double? Upper)
{
    internal const double Z = 1.959963984540054;

    /// <summary>Normal limits on an unbounded scale, carried through a monotone <paramref name="transform"/>.</summary>
    internal static Estimate? From(double centre, double standardError, Func<double, double> transform)
    {
        var value = transform(centre);
        if (!double.IsFinite(value)) return null;
        var (below, above) = (transform(centre - Z * standardError), transform(centre + Z * standardError));
        return new Estimate(value, Accurate.FiniteOrNull(Math.Min(below, above)), Accurate.FiniteOrNull(Math.Max(below, above)));
    }
}

/// <param name="Term"><c>ln_lambda</c>, <c>alpha</c>, a factor, or factors joined by a colon.</param>
/// <param name="Level">Empty where the term has no levels.</param>
/// <param name="Estimate">Null for a level that was left out of the fit.</param>
/// <param name="PValue">Two-sided, against zero.</param>
public sealed record Coefficient(string Term, string Level, Estimate? Estimate, double? StandardError, double? PValue);
