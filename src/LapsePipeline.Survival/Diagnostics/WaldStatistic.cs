namespace LapsePipeline.Survival;

/// <summary>Louw's Wald statistic of fit, g′(GVG′)⁺g, computed in linear time as one weighted regression.</summary>
internal static class WaldStatistic
{
    /// <summary>
    /// The least Σ (s_j r_j − s_{j−1} r_{j−1})²/v_j, where r is the linked life-table survival less the model's line.
    /// Residuals are taken from <paramref name="fitted"/>, which leaves the minimum alone and keeps the sums small.
    /// </summary>
    public static (double Statistic, int DegreesOfFreedom)? Of(Link link, ParametricLayout layout, double[] fitted)
    {
        var right = new double[layout.Count];
        var normal = new double[layout.Count * layout.Count];
        var (squares, boundaries) = (0.0, 0);
        foreach (var weights in layout.Groups)
        {
            var logLambda = Vectors.Dot(weights.Location, fitted);
            var alpha = Vectors.Dot(weights.Shape, fitted) + layout.FixedShape;
            var sums = new GroupSums();
            foreach (var table in weights.Group.Tables)
            {
                (double Residual, double Location, double Shape) previous = default;
                foreach (var (row, logSurvival, variance) in UsableBoundaries(table))
                {
                    var (predictor, logTime) = (link.Predictor(logSurvival), Math.Log(row.To));
                    var rate = link.At(predictor).Rate;
                    var current = (Residual: rate * (predictor - logLambda - alpha * logTime), Location: rate, Shape: rate * logTime);
                    var (residual, location, shape) = (current.Residual - previous.Residual, current.Location - previous.Location, current.Shape - previous.Shape);
                    squares += residual * residual / variance;
                    sums.Location += location * residual / variance;
                    sums.Shape += shape * residual / variance;
                    sums.AddSquare(1 / variance, location, shape);
                    boundaries++;
                    previous = current;
                }
            }

            sums.SpreadOver(weights, right, normal);
        }

        return Minimum(squares, right, normal, boundaries);
    }

    /// <summary>The boundaries of a sample observed from time 0 whose interval has both a lapse and a survivor, with ln S and Greenwood's term.</summary>
    public static IEnumerable<(LifeTableRow Row, double LogSurvival, double Variance)> UsableBoundaries(LifeTableRow[] table)
    {
        double logSurvival = 0, end = 0;
        foreach (var row in table)
        {
            var survivors = row.Exposed - row.Lapses;
            if (row.From != end || survivors <= 0) yield break;
            end = row.To;
            if (row.Lapses == 0) continue;
            logSurvival += Accurate.Log1P(-row.Lapses / row.Exposed);
            yield return (row, logSurvival, row.Lapses / (row.Exposed * survivors));
        }
    }

    /// <summary>The residual sum of squares from normal equations, leaving out parameters that no usable boundary bears on.</summary>
    public static (double Statistic, int DegreesOfFreedom)? Minimum(double squares, double[] right, double[] normal, int boundaries)
    {
        var used = Enumerable.Range(0, right.Length).Where(i => normal[i * right.Length + i] > 0).ToArray();
        return boundaries > used.Length && SymmetricSystem.InverseForm(normal, right, used) is { } explained
            ? (Math.Max(0, squares - explained), boundaries - used.Length)
            : null;
    }
}
