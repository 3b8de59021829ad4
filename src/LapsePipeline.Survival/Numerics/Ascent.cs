namespace LapsePipeline.Survival;

/// <summary>Where a climb ended. The maximum is null if that was no summit.</summary>
internal sealed record Climb(double Value, Maximum? Maximum);

/// <summary>
/// Newton's method for a likelihood that may be highest at an edge, such as a share of 0 on the
/// logit scale. It stops when there is no more to gain, however long the steps still are.
/// </summary>
internal static class Ascent
{
    private const int MostSteps = 150;
    private const double NegligibleGain = 1e-11;
    private const double NegligibleShareOfValue = 1e-14;

    // It keeps the information invertible along a direction that has gone flat.
    private const double LeastRidge = 1e-10;

    // Where the surface is nearly flat, a full step would leap past everything of interest.
    private const double LongestStep = 3;

    public static Climb From(Objective objective, double[] start)
    {
        var current = Evaluation.Of(objective, start);
        for (var steps = 1; steps <= MostSteps && current.IsFinite; steps++)
        {
            var concave = current.FactoriseInformation(LeastRidge);
            if ((concave ?? Newton.FactoriseWithRidge(current)) is not { } system)
                break;

            var step = system.Solve(current.Gradient);
            var gain = Vectors.Dot(step, current.Gradient);
            var isLast = gain < NegligibleGain + NegligibleShareOfValue * Math.Abs(current.Value);
            if (Newton.Climb(objective, current, Shortened(step)) is not { } next)
                break;

            current = next;
            if (isLast)
                return new Climb(current.Value, Summit(current, steps));
        }

        return new Climb(current.IsFinite ? current.Value : double.NegativeInfinity, Maximum: null);
    }

    private static double[] Shortened(double[] step)
    {
        var share = Math.Min(1, LongestStep / step.Max(Math.Abs));
        return Array.ConvertAll(step, length => share * length);
    }

    private static Maximum? Summit(Evaluation at, int steps) =>
        at.FactoriseInformation(LeastRidge) is { } information
            ? new Maximum(at.Parameters, at.Value, information.Inverse(), steps)
            : null;
}
