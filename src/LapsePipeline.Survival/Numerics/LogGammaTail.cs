using MathNet.Numerics.Integration;

namespace LapsePipeline.Survival;

/// <summary>
/// Areas under e^−φ(w), with φ = (e^(Qw) − 1 − Qw)/Q²: the shape of the log of a gamma variable,
/// which at Q = 0 is the normal's. They are incomplete gamma functions of order Q⁻², but those have
/// no derivatives in Q and fail near 0. So the areas are integrated directly.
/// </summary>
internal static class LogGammaTail
{
    // Each panel lets φ rise by about this much, and past the second the rest is lost in rounding.
    private const double RiseInPanel = 5;
    private const double NegligibleRise = 40;
    private const int SeriesTerms = 16;
    private const double SeriesReach = 0.5;

    private static readonly GaussLegendreRule Rule = new(0, 1, order: 12);

    /// <summary>ln of the whole area.</summary>
    public static Jet LogArea(Jet q)
    {
        var above = LogAbove(0, q);
        return above + (LogAbove(0, -q) - above).Log1PlusExp();
    }

    public static double LogArea(double q) => LogArea((Jet)q).Value;

    /// <summary>ln of the area from w on, for w of 0 or more.</summary>
    public static Jet LogAbove(Jet w, Jet q)
    {
        var atStart = Exponent(w.Value, q.Value);
        if (!double.IsFinite(atStart.Value + atStart.YY))
            return double.NegativeInfinity;

        // The slopes in Q are moments of those of φ, over the tail.
        var (area, mean, bend) = Moments(w.Value, q.Value, atStart);
        var hazard = 1 / area;
        var partials = new Partials(
            Value: Math.Log(area) - atStart.Value,
            X: -hazard,
            Y: -mean - atStart.Y,
            XX: -hazard * (hazard - atStart.X),
            XY: -hazard * mean,
            YY: bend - mean * mean
        );
        return Jet.Chain(w, q, partials);
    }

    /// <summary>φ = w² g(Qw), with its derivatives in w and Q.</summary>
    public static Partials Exponent(double w, double q)
    {
        var (g, slope, bend) = Shape(q * w);
        var square = w * w;
        return new Partials(
            Value: square * g,
            X: w * (1 + q * w * g),
            Y: square * w * slope,
            XX: Math.Exp(q * w),
            XY: square * (g + q * w * slope),
            YY: square * square * bend
        );
    }

    /// <summary>g = (e^x − 1 − x)/x², and its first two derivatives.</summary>
    private static Triple Shape(double x)
    {
        if (Math.Abs(x) > SeriesReach)
        {
            var power = Math.Exp(x);
            var g = (power - 1 - x) / (x * x);
            var slope = ((power - 1) / x - 2 * g) / x;
            return new Triple(g, slope, (power - 2 * g - 4 * x * slope) / (x * x));
        }

        // Term n of g is xⁿ/(n + 2)!, and the other two follow from it.
        Triple sum = default;
        var term = 0.5;
        for (var n = 0; n < SeriesTerms; n++)
        {
            var ofSlope = term * (n + 1) / (n + 3);
            sum += new Triple(term, ofSlope, ofSlope * (n + 2) / (n + 4));
            term *= x / (n + 3);
        }

        return sum;
    }

    /// <summary>
    /// The area from w on, with the height at w as the unit. Then, with D the rise in ∂φ/∂Q since
    /// w, the means over that area of D and of D² − ∂²φ/∂Q².
    /// </summary>
    private static Triple Moments(double w, double q, Partials atStart)
    {
        Triple sums = default;
        var from = 0.0;
        var rise = 0.0;
        while (rise < NegligibleRise)
        {
            var width = PanelWidth(w + from, q);
            for (var node = 0; node < Rule.Order; node++)
            {
                // The rise is built from the distance, so that it keeps its digits far out.
                var distance = from + width * Rule.GetAbscissa(node);
                rise = atStart.X * distance + atStart.XX * Exponent(distance, q).Value;

                var here = Exponent(w + distance, q);
                var gap = here.Y - atStart.Y;
                var weight = width * Rule.GetWeight(node) * Math.Exp(-rise);
                sums += new Triple(1, gap, gap * gap - here.YY) * weight;
            }

            from += width;
        }

        return new Triple(sums.First, sums.Second / sums.First, sums.Third / sums.First);
    }

    // No wider than φ's slope allows, nor its bend, nor the pace at which that bend changes.
    private static double PanelWidth(double w, double q)
    {
        var here = Exponent(w, q);
        var bySlope = RiseInPanel / here.X;
        var byBend = Math.Sqrt(2 * RiseInPanel / here.XX);
        var hasBend = q * w > -NegligibleRise;
        var byPace = hasBend ? (q > 0 ? 1 : RiseInPanel) / Math.Abs(q) : double.PositiveInfinity;
        return Math.Min(bySlope, Math.Min(byBend, byPace));
    }
}
