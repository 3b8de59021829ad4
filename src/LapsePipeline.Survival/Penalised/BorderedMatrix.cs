using System.Runtime.CompilerServices;

namespace LapsePipeline.Survival;

/// <summary>
/// A symmetric matrix [A B′; B D] in which D, the block of the shocks, is diagonal. Only A, less
/// what the shocks explain, has to be factorised, so the cost grows in step with their number.
/// </summary>
internal sealed class BorderedMatrix(int dense, int shocks)
{
    // The lower triangle of A, and below it the rows of B. Then the diagonal of D.
    private readonly double[] _rows = new double[(dense + shocks) * dense];
    private readonly double[] _diagonal = new double[shocks];

    // Each round's inverse takes the place of the last.
    private readonly double[] _inverse = new double[dense * dense];

    public void Clear()
    {
        Array.Clear(_rows);
        Array.Clear(_diagonal);
    }

    /// <summary>To an element of A on or below its diagonal, or of the diagonal of D.</summary>
    public void Add(int row, int column, double value)
    {
        if (row < dense)
            _rows[row * dense + column] += value;
        else
            _diagonal[row - dense] += value;
    }

    /// <summary>Adds weight · x x′.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddOuter(DesignRow x, double weight)
    {
        var (columns, values) = x;
        for (var i = 0; i < columns.Length; i++)
        {
            var scaled = weight * values[i];
            var row = RowOf(columns[i]);
            for (var j = 0; j < i; j++)
                row[columns[j]] += scaled * values[j];
            Add(columns[i], columns[i], scaled * values[i]);
        }
    }

    /// <summary>Adds weight · (x y′ + y x′), for rows that have no column in common.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddCross(DesignRow x, DesignRow y, double weight)
    {
        for (var i = 0; i < x.Columns.Length; i++)
        {
            var scaled = weight * x.Values[i];
            for (var j = 0; j < y.Columns.Length; j++)
            {
                var row = Math.Max(x.Columns[i], y.Columns[j]);
                var column = Math.Min(x.Columns[i], y.Columns[j]);
                _rows[row * dense + column] += scaled * y.Values[j];
            }
        }
    }

    /// <summary>
    /// Uses the matrix up until it is cleared. Null unless it is positive definite.
    /// </summary>
    public BorderedInverse? Invert()
    {
        // A becomes A − B′D⁻¹B, and B becomes D⁻¹B.
        for (var shock = 0; shock < shocks; shock++)
        {
            var border = RowOf(dense + shock);
            for (var i = dense - 1; i >= 0; i--)
            {
                if (border[i] == 0)
                    continue;

                var share = border[i] / _diagonal[shock];
                Spans.AddScaled(RowOf(i), -share, border[..(i + 1)]);
                border[i] = share;
            }
        }

        if (Cholesky.Factorise(_rows, dense) is not { } reduced)
            return null;

        var shares = _rows.AsMemory(dense * dense);
        return new BorderedInverse(reduced, dense, shares, _diagonal, _inverse);
    }

    private Span<double> RowOf(int row) => _rows.AsSpan(row * dense, dense);
}
