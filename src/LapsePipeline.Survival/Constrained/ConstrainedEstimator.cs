using MathNet.Numerics.LinearAlgebra;

namespace LapsePipeline.Survival;

/// <summary>The cell probabilities that maximise the likelihood under the constraints. Unless converged it holds no estimates.</summary>
public sealed class ConstrainedEstimate
{
    private readonly Matrix<double>? _covariance;

    internal ConstrainedEstimate(double[] probabilities, Matrix<double>? covariance, int iterations, double? wald, int degreesOfFreedom) =>
        (Probabilities, _covariance, Iterations, Wald, DegreesOfFreedom) = (probabilities, covariance, iterations, wald, degreesOfFreedom);

    public bool Converged => _covariance is not null;

    /// <summary>Stacked in the order of the samples.</summary>
    public IReadOnlyList<double> Probabilities { get; }

    /// <summary>Passes of the outer loop.</summary>
    public int Iterations { get; }

    /// <summary>g′(GVG′)⁺g at the observed proportions: the test of the constraints.</summary>
    public double? Wald { get; }

    /// <summary>The number of independent constraints.</summary>
    public int DegreesOfFreedom { get; }

    /// <summary>V − (GV)′(GVG′)⁺GV.</summary>
    public double[,] Covariance() => _covariance?.ToArray() ?? new double[0, 0];
}

/// <summary>Maximum likelihood for independent multinomial samples subject to g(π) = 0, by the double iteration of Louw, section 3.3.</summary>
public static class ConstrainedEstimator
{
    /// <param name="samples">The counts in each cell of each sample. A zero is raised to 1e-4.</param>
    /// <param name="constraints">g, on the stacked probabilities. Redundant constraints are allowed.</param>
    /// <param name="jacobian">∂g/∂π with a row for each constraint; by central differences if omitted.</param>
    public static ConstrainedEstimate Estimate(
        IReadOnlyList<IReadOnlyList<double>> samples, Func<double[], double[]> constraints, Func<double[], double[,]>? jacobian = null)
    {
        ArgumentNullException.ThrowIfNull(samples);
        ArgumentNullException.ThrowIfNull(constraints);
        if (samples.Count == 0 || samples.Any(sample => sample.Count < 2 || sample.Any(count => !(count >= 0 && double.IsFinite(count))) || sample.Sum() == 0))
            throw new ArgumentException("Each sample needs two or more counts, none negative and not all zero.", nameof(samples));

        var derivatives = jacobian ?? (at => Differences(constraints, at));
        return new DoubleIteration(samples, constraints, at => Matrix<double>.Build.DenseOfArray(derivatives(at))).Run();
    }

    private static double[,] Differences(Func<double[], double[]> constraints, double[] at)
    {
        var jacobian = new double[constraints(at).Length, at.Length];
        for (var cell = 0; cell < at.Length; cell++)
        {
            var step = Math.Min(1e-6, 1e-3 * Math.Max(Math.Abs(at[cell]), 1e-12));
            var moved = (double[])at.Clone();
            moved[cell] = at[cell] + step;
            var above = constraints(moved);
            moved[cell] = at[cell] - step;
            var below = constraints(moved);
            for (var row = 0; row < above.Length; row++) jacobian[row, cell] = (above[row] - below[row]) / (2 * step);
        }

        return jacobian;
    }
}
