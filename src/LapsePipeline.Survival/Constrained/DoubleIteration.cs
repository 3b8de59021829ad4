using MathNet.Numerics.LinearAlgebra;

namespace LapsePipeline.Survival;

/// <summary>x ← x − (G_π V_π)′(G_x V_π G_π′)⁺ g(x): the inner loop holds π, and the outer loop then moves π to x.</summary>
internal sealed class DoubleIteration
{
    private const int MaxOuterPasses = 300;
    private const double EmptyCell = 1e-4;

    private readonly (int Start, int Length, double Size)[] _samples;
    private readonly Vector<double> _observed;
    private readonly Vector<double> _start;
    private readonly Func<double[], double[]> _constraints;
    private readonly Func<double[], Matrix<double>> _jacobian;
    private readonly int[] _independent;

    public DoubleIteration(IReadOnlyList<IReadOnlyList<double>> samples, Func<double[], double[]> constraints, Func<double[], Matrix<double>> jacobian)
    {
        (_constraints, _jacobian) = (constraints, jacobian);
        var position = 0;
        _samples = [.. samples.Select(sample => ((position += sample.Count) - sample.Count, sample.Count, sample.Sum(count => count > 0 ? count : EmptyCell)))];
        _observed = Proportions(samples, EmptyCell);

        // Any π will do to begin with. At p itself an empty cell has next to no variance and could hardly move.
        _start = Proportions(samples, 0.5);

        // Solving for an independent subset of the constraints is one choice of generalised inverse.
        var rows = constraints(_start.ToArray()).Length == 0 ? [] : jacobian(_start.ToArray()).ToRowArrays();
        var sums = _samples.Select(sample => Enumerable.Range(0, position).Select(cell => cell >= sample.Start && cell < sample.Start + sample.Length ? 1.0 : 0).ToArray());
        var isIndependent = Vectors.Independent([.. sums, .. rows]);
        _independent = [.. Enumerable.Range(0, rows.Length).Where(row => isIndependent[_samples.Length + row])];
    }

    public ConstrainedEstimate Run()
    {
        if (_independent.Length == 0) return Finish(_observed, 0);

        var (pi, damping, lastMove) = (_start, 1.0, double.PositiveInfinity);
        for (var pass = 1; pass <= MaxOuterPasses; pass++)
        {
            var jacobian = Jacobian(pi);
            var directions = TimesVariance(jacobian, pi).Transpose();

            // From p, as the thesis does. If p is too far from the constraints, from its projection on their tangent at π.
            var projection = () => _observed - directions * (jacobian * directions).Solve(Constraints(pi) + jacobian * (_observed - pi));
            var x = Inner(_observed, directions) ?? Inner(projection(), directions) ?? projection();

            var move = (x - pi).PointwiseDivide(pi.PointwiseSqrt()).InfinityNorm();
            if (!double.IsFinite(move)) break;
            if (move < 1e-10 && x.Minimum() > 0) return Finish(x, pass);
            if (move >= lastMove) damping = Math.Max(0.25, damping / 2);
            lastMove = move;

            var fraction = damping;
            while ((pi + fraction * (x - pi)).PointwiseDivide(pi).Minimum() < 0.05) fraction /= 2;
            pi += fraction * (x - pi);
        }

        return Unconverged();
    }

    private Vector<double>? Inner(Vector<double> x, Matrix<double> directions)
    {
        var violation = Constraints(x);
        for (var pass = 0; pass < 30 && double.IsFinite(violation.L2Norm()); pass++)
        {
            var step = directions * (Jacobian(x) * directions).Solve(violation);
            if (step.InfinityNorm() < 1e-12 && violation.InfinityNorm() < 1e-7) return x - step;

            var fraction = 1.0;
            while (!(Constraints(x - fraction * step).L2Norm() < violation.L2Norm()))
                if ((fraction /= 2) < 1e-3) return null;
            x -= fraction * step;
            violation = Constraints(x);
        }

        return null;
    }

    private ConstrainedEstimate Finish(Vector<double> estimate, int passes)
    {
        // Constraints that contradict each other, or the sums to one, were left out as redundant and show here.
        if (!_constraints(estimate.ToArray()).All(value => Math.Abs(value) < 1e-6)) return Unconverged();

        var covariance = TimesVariance(Matrix<double>.Build.DenseIdentity(estimate.Count), estimate);
        if (_independent.Length == 0) return new ConstrainedEstimate(estimate.ToArray(), covariance, passes, 0, 0);

        var jacobian = Jacobian(estimate);
        var weighted = TimesVariance(jacobian, estimate);
        covariance -= weighted.TransposeThisAndMultiply(weighted.TransposeAndMultiply(jacobian).LU().Solve(weighted));

        var (atObserved, violation) = (Jacobian(_observed), Constraints(_observed));
        var wald = violation * TimesVariance(atObserved, _observed).TransposeAndMultiply(atObserved).Solve(violation);
        return new ConstrainedEstimate(estimate.ToArray(), covariance, passes, Accurate.FiniteOrNull(wald), _independent.Length);
    }

    private ConstrainedEstimate Unconverged() => new([], null, MaxOuterPasses, null, _independent.Length);

    // G V, with V = (diag π − ππ′)/n for each sample.
    private Matrix<double> TimesVariance(Matrix<double> jacobian, Vector<double> pi)
    {
        var product = jacobian.Clone();
        foreach (var (start, length, size) in _samples)
            for (var row = 0; row < jacobian.RowCount; row++)
            {
                var mean = 0.0;
                for (var cell = start; cell < start + length; cell++) mean += jacobian.At(row, cell) * pi.At(cell);
                for (var cell = start; cell < start + length; cell++) product.At(row, cell, (jacobian.At(row, cell) - mean) * pi.At(cell) / size);
            }

        return product;
    }

    private Vector<double> Constraints(Vector<double> at)
    {
        var values = _constraints(at.ToArray());
        return Vector<double>.Build.Dense(Array.ConvertAll(_independent, row => values[row]));
    }

    private Matrix<double> Jacobian(Vector<double> at)
    {
        var whole = _jacobian(at.ToArray());
        return whole.RowCount == _independent.Length ? whole : Matrix<double>.Build.DenseOfRowVectors(_independent.Select(whole.Row));
    }

    private static Vector<double> Proportions(IReadOnlyList<IReadOnlyList<double>> samples, double emptyCell) => Vector<double>.Build.DenseOfEnumerable(
        samples.Select(sample => sample.Select(count => count > 0 ? count : emptyCell).ToArray()).SelectMany(counts => counts.Select(count => count / counts.Sum())));
}
