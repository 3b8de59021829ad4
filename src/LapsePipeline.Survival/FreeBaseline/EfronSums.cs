namespace LapsePipeline.Survival;

/// <summary>Σ ln u, Σ 1/u and Σ 1/u² over u = x, x − 1, …, x − d + 1: all that Efron's correction needs, at a cost that does not grow with d.</summary>
internal readonly record struct EfronSums(double Logs, double Inverses, double InverseSquares)
{
    public static EfronSums Of(double x, long ties)
    {
        // The smallest terms one by one, and the smooth remainder by the Euler–Maclaurin midpoint rule.
        var direct = Math.Min(ties, 200);
        double logs = 0, inverses = 0, squares = 0;
        for (var k = ties - direct; k < ties; k++)
        {
            var u = x - k;
            (logs, inverses, squares) = (logs + Math.Log(u), inverses + 1 / u, squares + 1 / (u * u));
        }

        var rest = ties - direct;
        if (rest == 0) return new EfronSums(logs, inverses, squares);

        var (low, high) = (x - rest + 0.5, x + 0.5);
        var logRatio = Accurate.Log1P(rest / low);
        double Fall(int power) => Math.Pow(low, -power) - Math.Pow(high, -power);
        return new EfronSums(
            logs + rest * Math.Log(high) + (low * logRatio - rest) + Fall(1) / 24 - 7 * Fall(3) / 2880,
            inverses + logRatio - Fall(2) / 24 + 7 * Fall(4) / 960,
            squares + rest / (low * high) - Fall(3) / 12 + 7 * Fall(5) / 240);
    }
}
