namespace LapsePipeline.Survival;

/// <summary>
/// The inverse of a <see cref="BorderedMatrix"/>, worked out only as far as it is asked for. With V
/// the inverse of the reduced block and C = D⁻¹B, it is [V, −VC′; −CV, D⁻¹ + CVC′].
/// </summary>
/// <param name="room">For V.</param>
internal sealed class BorderedInverse(
    Cholesky reduced,
    int dense,
    ReadOnlyMemory<double> shares,
    double[] diagonal,
    double[] room
)
{
    private readonly Lazy<double[]> _denseInverse = new(() =>
    {
        reduced.Invert(room);
        return room;
    });

    private double[] DenseInverse => _denseInverse.Value;

    public double[] Times(double[] vector)
    {
        var product = (double[])vector.Clone();
        for (var shock = 0; shock < diagonal.Length; shock++)
            Spans.AddScaled(product, -vector[dense + shock], SharesOf(shock));

        reduced.Solve(product.AsSpan(0, dense));
        for (var shock = 0; shock < diagonal.Length; shock++)
        {
            var alone = vector[dense + shock] / diagonal[shock];
            product[dense + shock] = alone - Spans.Dot(SharesOf(shock), product);
        }

        return product;
    }

    public double Variance(int parameter)
    {
        if (parameter < dense)
            return DenseInverse[parameter * dense + parameter];

        var shock = parameter - dense;
        var own = SharesOf(shock);
        var variance = 1 / diagonal[shock];
        for (var i = 0; i < dense; i++)
        {
            if (own[i] == 0)
                continue;

            var row = DenseRow(i);
            var beforeDiagonal = Spans.Dot(own[..i], row);
            variance += own[i] * (2 * beforeDiagonal + own[i] * row[i]);
        }

        return variance;
    }

    /// <summary>Of two parameters that are not shocks.</summary>
    public double VarianceOfDifference(int a, int b) =>
        Variance(a) + Variance(b) - 2 * DenseInverse[a * dense + b];

    /// <summary>Of a linear combination of the parameters.</summary>
    public double VarianceOf(double[] weights) => Math.Max(0, Spans.Dot(weights, Times(weights)));

    public double[] Whole()
    {
        var order = dense + diagonal.Length;
        var whole = new double[order * order];
        for (var i = 0; i < dense; i++)
            DenseRow(i).CopyTo(whole.AsSpan(i * order));

        for (var shock = 0; shock < diagonal.Length; shock++)
        {
            var row = whole.AsSpan((dense + shock) * order, order);
            FillShockRow(shock, row);
            for (var i = 0; i < dense + shock; i++)
                whole[i * order + dense + shock] = row[i];
        }

        return whole;
    }

    // Up to and including the diagonal.
    private void FillShockRow(int shock, Span<double> row)
    {
        var own = SharesOf(shock);
        for (var i = 0; i < dense; i++)
        {
            if (own[i] != 0)
                Spans.AddScaled(row, -own[i], DenseRow(i));
        }

        for (var other = 0; other <= shock; other++)
            row[dense + other] = -Spans.Dot(SharesOf(other), row);
        row[dense + shock] += 1 / diagonal[shock];
    }

    private ReadOnlySpan<double> SharesOf(int shock) => shares.Span.Slice(shock * dense, dense);

    private ReadOnlySpan<double> DenseRow(int row) => DenseInverse.AsSpan(row * dense, dense);
}
