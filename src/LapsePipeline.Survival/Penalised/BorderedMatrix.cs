using System.Runtime.CompilerServices;

namespace LapsePipeline.Survival;

/// <summary>
/// A symmetric matrix [A B′; B D] in which D, the block of the shocks, is diagonal. Only A, less
/// what the shocks explain, has to be factorised, so the cost grows in step with their number.
/// </summary>
internal sealed class BorderedMatrix(int dense, int shocks)
{
    // The lower triangle of A, the rows of B, and the diagonal of D.
    private readonly double[] _dense = new double[dense * dense];
    private readonly double[] _border = new double[shocks * dense];
    private readonly double[] _diagonal = new double[shocks];

    // Each round's inverse takes the place of the last.
    private readonly double[] _inverse = new double[dense * dense];

    public void Clear()
    {
        Array.Clear(_dense);
        Array.Clear(_border);
        Array.Clear(_diagonal);
    }

    /// <summary>To an element of A on or below its diagonal, or of the diagonal of D.</summary>
    public void Add(int row, int column, double value)
    {
        if (row < dense)
            _dense[row * dense + column] += value;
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

        var reduced = Cholesky.Factorise(_dense, dense);
        return reduced is null
            ? null
            : new BorderedInverse(reduced, dense, _border, _diagonal, _inverse);
    }

    private Span<double> RowOf(int row) =>
        row < dense
            ? _dense.AsSpan(row * dense, dense)
            : _border.AsSpan((row - dense) * dense, dense);
}
