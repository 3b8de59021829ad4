namespace LapsePipeline.Survival;

/// <summary>
/// Returns the value to maximise, and adds its gradient and its information (the negated Hessian, or the
/// expectation of that) to arrays that start at zero. Outside its domain the value is not finite.
/// </summary>
internal delegate double Objective(double[] parameters, double[] gradient, double[] information);

/// <summary>An objective evaluated at one point.</summary>
internal sealed record Evaluation(double[] Parameters, double Value, double[] Gradient, double[] Information)
{
    public bool IsFinite => double.IsFinite(Value) && Array.TrueForAll(Gradient, double.IsFinite) && Array.TrueForAll(Information, double.IsFinite);

    public static Evaluation Of(Objective objective, double[] parameters)
    {
        var gradient = new double[parameters.Length];
        var information = new double[parameters.Length * parameters.Length];
        return new Evaluation(parameters, objective(parameters, gradient, information), gradient, information);
    }
}

internal sealed record Maximum(double[] Parameters, double Value, double[] Covariance, int Iterations)
{
    /// <summary>With the covariance from another objective's information, or null if that is singular.</summary>
    public Maximum? WithCovarianceFrom(Objective objective) =>
        SymmetricSystem.Factorise(Evaluation.Of(objective, Parameters).Information, Parameters.Length) is { } system ? this with { Covariance = system.Inverse() } : null;
}

/// <summary>Newton's method with step halving, and a ridge wherever the surface is not concave.</summary>
internal static class Newton
{
    /// <summary>
    /// Null unless the steps themselves shrink to nothing. A flat value is not enough: where an estimate
    /// runs off to infinity the value settles while the steps stay long.
    /// </summary>
    public static Maximum? Maximise(Objective objective, double[] start, int maxIterations = 100)
    {
        var order = start.Length;
        var current = Evaluation.Of(objective, start);
        if (order == 0) return new Maximum(start, current.Value, [], 0);

        for (var iteration = 1; iteration <= maxIterations && current.IsFinite; iteration++)
        {
            var system = SymmetricSystem.Factorise(current.Information, order);
            var isConcave = system is not null;
            for (var ridge = 1e-4; system is null && ridge < 1e6; ridge *= 30)
                system = SymmetricSystem.Factorise(current.Information, order, ridge);
            if (system is null) return null;

            var step = system.Solve(current.Gradient);
            var isNegligible = IsNegligible(step, current);
            if (isNegligible && !isConcave) return null;
            if (Climb(objective, current, step) is not { } next) return null;

            current = next;
            if (!isNegligible) continue;
            var final = SymmetricSystem.Factorise(current.Information, order);
            return final is null ? null : new Maximum(current.Parameters, current.Value, final.Inverse(), iteration);
        }

        return null;
    }

    /// <summary>The objective in the <paramref name="free"/> parameters alone, with the others held at zero.</summary>
    public static Objective Restrict(Objective objective, int order, int[] free) => (parameters, gradient, information) =>
    {
        var whole = Evaluation.Of(objective, Expand(parameters, order, free));
        for (var i = 0; i < free.Length; i++) gradient[i] = whole.Gradient[free[i]];
        Vectors.Submatrix(whole.Information, order, free).CopyTo(information, 0);
        return whole.Value;
    };

    public static double[] Expand(double[] parameters, int order, int[] free)
    {
        var whole = new double[order];
        for (var i = 0; i < free.Length; i++) whole[free[i]] = parameters[i];
        return whole;
    }

    private static bool IsNegligible(double[] step, Evaluation at)
    {
        for (var i = 0; i < step.Length; i++)
            if (Math.Abs(step[i]) > 1e-8 * (1 + Math.Abs(at.Parameters[i]))) return false;
        return Vectors.Dot(step, at.Gradient) < 1e-10;
    }

    private static Evaluation? Climb(Objective objective, Evaluation from, double[] step)
    {
        var roundingError = 1e-13 * (1 + Math.Abs(from.Value));
        for (var fraction = 1.0; fraction > 1e-12; fraction /= 2)
        {
            var parameters = (double[])from.Parameters.Clone();
            Vectors.AddScaled(parameters, fraction, step);
            var trial = Evaluation.Of(objective, parameters);
            if (trial.Value >= from.Value - roundingError && trial.IsFinite) return trial;
        }

        return null;
    }
}
