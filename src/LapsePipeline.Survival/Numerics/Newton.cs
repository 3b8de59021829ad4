namespace LapsePipeline.Survival;

/// <summary>
/// Newton's method with step halving, and a ridge wherever the surface is not concave.
/// </summary>
internal static class Newton
{
    private const double FirstRidge = 1e-4;
    private const double RidgeGrowth = 30;
    private const double RidgeLimit = 1e6;
    private const double NegligibleRelativeStep = 1e-8;
    private const double NegligibleGain = 1e-10;
    private const double RelativeRoundingError = 1e-13;
    private const double SmallestFraction = 1e-12;

    /// <summary>
    /// Null unless the steps themselves shrink to nothing. A flat value is not enough: where an
    /// estimate runs off to infinity the value settles while the steps stay long.
    /// </summary>
    public static Maximum? Maximise(Objective objective, double[] start, int maxIterations = 100)
    {
        var current = Evaluation.Of(objective, start);
        if (start.Length == 0)
            return new Maximum(start, current.Value, Covariance: [], Iterations: 0);

        for (var iteration = 1; iteration <= maxIterations && current.IsFinite; iteration++)
        {
            var concave = current.FactoriseInformation();
            var system = concave ?? FactoriseWithRidge(current);
            if (system is null)
                return null;

            // Level ground that is not concave is a saddle or a plateau.
            var step = system.Solve(current.Gradient);
            var isLastStep = IsNegligible(step, current);
            if (isLastStep && concave is null)
                return null;

            var next = Climb(objective, current, step);
            if (next is null)
                return null;
            if (isLastStep)
                return MaximumAt(next, iteration);

            current = next;
        }

        return null;
    }

    /// <summary>
    /// The objective in the <paramref name="free"/> parameters alone, with the others held at zero.
    /// </summary>
    public static Objective Restrict(Objective objective, int order, int[] free)
    {
        return Restricted;

        double Restricted(double[] parameters, double[] gradient, double[] information)
        {
            var whole = Evaluation.Of(objective, Expand(parameters, order, free));
            for (var i = 0; i < free.Length; i++)
                gradient[i] = whole.Gradient[free[i]];
            Vectors.Submatrix(whole.Information, order, free).CopyTo(information, 0);
            return whole.Value;
        }
    }

    /// <summary>The free parameters back in their places, with zeros between them.</summary>
    public static double[] Expand(double[] parameters, int order, int[] free)
    {
        var whole = new double[order];
        for (var i = 0; i < free.Length; i++)
            whole[free[i]] = parameters[i];
        return whole;
    }

    /// <summary>With as small a ridge as makes the surface concave.</summary>
    public static SymmetricSystem? FactoriseWithRidge(Evaluation at)
    {
        for (var ridge = FirstRidge; ridge < RidgeLimit; ridge *= RidgeGrowth)
        {
            if (at.FactoriseInformation(ridge) is { } system)
                return system;
        }

        return null;
    }

    private static bool IsNegligible(double[] step, Evaluation at)
    {
        for (var i = 0; i < step.Length; i++)
        {
            if (Math.Abs(step[i]) > NegligibleRelativeStep * (1 + Math.Abs(at.Parameters[i])))
                return false;
        }

        return Vectors.Dot(step, at.Gradient) < NegligibleGain;
    }

    /// <summary>Halves the step until it no longer leads downhill.</summary>
    public static Evaluation? Climb(Objective objective, Evaluation from, double[] step)
    {
        var roundingError = RelativeRoundingError * (1 + Math.Abs(from.Value));
        for (var fraction = 1.0; fraction > SmallestFraction; fraction /= 2)
        {
            double[] parameters = [.. from.Parameters];
            Vectors.AddScaled(parameters, fraction, step);

            var trial = Evaluation.Of(objective, parameters);
            if (trial.Value >= from.Value - roundingError && trial.IsFinite)
                return trial;
        }

        return null;
    }

    private static Maximum? MaximumAt(Evaluation peak, int iterations)
    {
        if (peak.FactoriseInformation() is not { } information)
            return null;

        return new Maximum(peak.Parameters, peak.Value, information.Inverse(), iterations);
    }
}
