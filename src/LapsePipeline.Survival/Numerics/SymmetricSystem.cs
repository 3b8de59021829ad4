using MathNet.Numerics.Providers.LinearAlgebra;

namespace LapsePipeline.Survival;

/// <summary>
/// A positive definite matrix, factorised after scaling to a unit diagonal so that the units of a
/// parameter do not decide whether it counts as singular. Square matrices are flat arrays throughout the engine.
/// </summary>
internal sealed class SymmetricSystem
{
    private const double SmallestPivot = 1e-6;
    private readonly double[] _factor;
    private readonly double[] _scale;

    private SymmetricSystem(double[] factor, double[] scale) => (_factor, _scale) = (factor, scale);

    /// <summary>Null unless the matrix, with <paramref name="ridge"/> added to its scaled diagonal, is clearly positive definite.</summary>
    public static SymmetricSystem? Factorise(double[] matrix, int order, double ridge = 0)
    {
        var scale = new double[order];
        for (var i = 0; i < order; i++)
        {
            scale[i] = 1 / Math.Sqrt(Math.Abs(matrix[i * order + i]));
            if (!double.IsFinite(scale[i]) || scale[i] == 0) return null;
        }

        var factor = new double[order * order];
        for (var i = 0; i < order; i++)
            for (var j = 0; j < order; j++)
                factor[i * order + j] = matrix[i * order + j] * scale[i] * scale[j] + (i == j ? ridge : 0);

        try
        {
            ManagedLinearAlgebraProvider.Instance.CholeskyFactor(factor, order);
        }
        catch (ArgumentException)
        {
            return null;
        }

        for (var i = 0; i < order; i++)
            if (!(factor[i * order + i] > SmallestPivot)) return null;
        return new SymmetricSystem(factor, scale);
    }

    /// <summary>v′M⁻¹v on the chosen rows and columns, or null where that part of M is not positive definite.</summary>
    public static double? InverseForm(double[] matrix, double[] vector, IReadOnlyList<int> indices)
    {
        var part = indices.Select(i => vector[i]).ToArray();
        var system = Factorise(Vectors.Submatrix(matrix, vector.Length, indices), indices.Count);
        return system is null ? null : Vectors.Dot(part, system.Solve(part));
    }

    public double[] Solve(double[] right)
    {
        var solution = new double[_scale.Length];
        for (var i = 0; i < solution.Length; i++) solution[i] = right[i] * _scale[i];
        ManagedLinearAlgebraProvider.Instance.CholeskySolveFactored(_factor, solution.Length, solution, 1);
        for (var i = 0; i < solution.Length; i++) solution[i] *= _scale[i];
        return solution;
    }

    public double[] Inverse()
    {
        var order = _scale.Length;
        var inverse = new double[order * order];
        for (var i = 0; i < order; i++) Solve(Vectors.Unit(order, i)).CopyTo(inverse, i * order);
        return inverse;
    }
}
