namespace LapsePipeline.Survival;

/// <summary>
/// A = LL′, with every inner loop a dot product of neighbouring values. A penalised fit inverts
/// hundreds of rows in each round, which MathNet's managed provider does many times more slowly.
/// </summary>
internal sealed class Cholesky
{
    // As a share of the diagonal element, so that a parameter's unit does not matter.
    private const double SmallestPivot = 1e-13;

    private readonly double[] _lower;
    private readonly int _order;

    private Cholesky(double[] lower, int order)
    {
        _lower = lower;
        _order = order;
    }

    /// <summary>
    /// Overwrites the matrix's lower triangle. Null unless it is positive definite.
    /// </summary>
    public static Cholesky? Factorise(double[] matrix, int order)
    {
        for (var i = 0; i < order; i++)
        {
            var row = matrix.AsSpan(i * order, i + 1);
            for (var j = 0; j < i; j++)
            {
                var above = matrix.AsSpan(j * order, j + 1);
                row[j] = (row[j] - Spans.Dot(row[..j], above)) / above[j];
            }

            var pivot = row[i] - Spans.Dot(row[..i], row);
            if (!(pivot > SmallestPivot * row[i]))
                return null;
            row[i] = Math.Sqrt(pivot);
        }

        return new Cholesky(matrix, order);
    }

    /// <summary>Replaces b with A⁻¹b.</summary>
    public void Solve(Span<double> vector)
    {
        for (var i = 0; i < _order; i++)
            vector[i] = (vector[i] - Spans.Dot(Row(i)[..i], vector)) / Row(i)[i];

        for (var i = _order - 1; i >= 0; i--)
        {
            vector[i] /= Row(i)[i];
            Spans.AddScaled(vector, -vector[i], Row(i)[..i]);
        }
    }

    /// <summary>
    /// A⁻¹ = UU′, where row j of U is column j of L⁻¹. U is built in the upper triangle, and the
    /// product in the lower, so no second matrix is needed.
    /// </summary>
    public void Invert(double[] inverse)
    {
        for (var j = 0; j < _order; j++)
        {
            var column = inverse.AsSpan(j * _order, _order);
            column[j] = 1 / Row(j)[j];
            for (var i = j + 1; i < _order; i++)
                column[i] = -Spans.Dot(Row(i)[j..i], column[j..]) / Row(i)[i];
        }

        for (var i = 0; i < _order; i++)
        {
            var tail = inverse.AsSpan(i * _order + i, _order - i);
            for (var j = 0; j <= i; j++)
                inverse[i * _order + j] = Spans.Dot(tail, inverse.AsSpan(j * _order + i));
        }

        for (var i = 0; i < _order; i++)
        {
            for (var j = 0; j < i; j++)
                inverse[j * _order + i] = inverse[i * _order + j];
        }
    }

    private ReadOnlySpan<double> Row(int i) => _lower.AsSpan(i * _order, i + 1);
}
