namespace LapsePipeline.Survival;

/// <summary>
/// Σ d ln q + (n − d) ln(1 − q) with q = 1 − S(b)/S(a), plus ln h(t) for each exact lapse, with analytic derivatives.
/// </summary>
internal sealed class ParametricLikelihood(Link link, ParametricLayout layout)
{
    public double Evaluate(double[] parameters, double[] gradient, double[] information)
    {
        var total = 0.0;
        foreach (var weights in layout.Groups)
        {
            var logLambda = Vectors.Dot(weights.Location, parameters);
            var alpha = Vectors.Dot(weights.Shape, parameters) + layout.FixedShape;
            if (!(alpha > 0)) return double.NegativeInfinity;

            var sums = new GroupSums();
            total += AddCells(weights.Group.Cells, logLambda, alpha, ref sums) + AddExactLapses(weights.Group, logLambda, alpha, ref sums);
            sums.SpreadOver(weights, gradient, information);
        }

        return total;
    }

    /// <summary>A regression of the linked life-table survival on ln t; failing that, a constant hazard.</summary>
    public double[] Start()
    {
        var cells = layout.Groups.SelectMany(weights => weights.Group.Cells).ToArray();
        var lapses = layout.Groups.Sum(weights => weights.Group.Lapses);
        var exposure = cells.Sum(cell => (cell.To - cell.From) * (cell.Survivors + cell.Lapses / 2));
        var typicalTime = cells.Sum(cell => cell.To * cell.Exposed) / cells.Sum(cell => cell.Exposed);

        var start = new double[layout.Count];
        start[layout.LogLambdaIndex] = link.Predictor(-Math.Min(5, lapses / exposure * typicalTime)) - Math.Log(typicalTime);
        if (!layout.HasFreeShape) return start;

        start[layout.AlphaIndex] = 1;
        if (LifeTableLine(cells) is not { Slope: > 0.05 and < 50 } line) return start;
        var regression = (double[])start.Clone();
        (regression[layout.LogLambdaIndex], regression[layout.AlphaIndex]) = line;
        return Evaluation.Of(Evaluate, regression).IsFinite ? regression : start;
    }

    private (double Intercept, double Slope)? LifeTableLine(Cell[] cells)
    {
        List<double> logTimes = [], predictors = [];
        double logSurvival = 0, end = 0;
        foreach (var interval in cells.GroupBy(cell => cell.To).OrderBy(interval => interval.Key))
        {
            if (interval.Any(cell => cell.From != end)) return null;
            end = interval.Key;
            logSurvival += Math.Log(interval.Sum(cell => cell.Survivors) / interval.Sum(cell => cell.Exposed));
            if (logSurvival == 0 || !double.IsFinite(logSurvival)) continue;
            logTimes.Add(Math.Log(end));
            predictors.Add(link.Predictor(logSurvival));
        }

        return logTimes.Count < 2 ? null : MathNet.Numerics.Fit.Line([.. logTimes], [.. predictors]);
    }

    private double AddCells(Cell[] cells, double logLambda, double alpha, ref GroupSums sums)
    {
        double total = 0, previousTime = 0, previousLog = 0;
        LinkPoint previous = default;
        foreach (var cell in cells)
        {
            // A life table's interval starts where the last one ended; at time 0, S is 1 whatever the parameters.
            var logFrom = cell.From == previousTime ? previousLog : cell.From == 0 ? 0 : Math.Log(cell.From);
            var from = cell.From == previousTime ? previous : cell.From == 0 ? default : link.At(logLambda + alpha * logFrom);
            var logTo = Math.Log(cell.To);
            var to = link.At(logLambda + alpha * logTo);
            (previousTime, previousLog, previous) = (cell.To, logTo, to);

            // The cell depends on the parameters through Δ = ln S(b) − ln S(a) alone.
            var delta = to.LogSurvival - from.LogSurvival;
            var byLocation = from.Rate - to.Rate;
            var byShape = from.Rate * logFrom - to.Rate * logTo;
            var slope = cell.Survivors;
            if (cell.Survivors > 0) total += cell.Survivors * delta;
            if (cell.Lapses > 0)
            {
                var survivalOdds = 1 / Accurate.ExpM1(-delta);
                total += cell.Lapses * Accurate.Log1MinusExp(delta);
                slope -= cell.Lapses * survivalOdds;
                sums.AddSquare(cell.Lapses * survivalOdds * (1 + survivalOdds), byLocation, byShape);
            }

            sums.Location += slope * byLocation;
            sums.Shape += slope * byShape;
            sums.AddSquare(slope * to.Rate * to.Slope, 1, logTo);
            sums.AddSquare(-slope * from.Rate * from.Slope, 1, logFrom);
        }

        return total;
    }

    private double AddExactLapses(PooledGroup group, double logLambda, double alpha, ref GroupSums sums)
    {
        var total = 0.0;
        for (var i = 0; i < group.ExactTimes.Length; i++)
        {
            var (logTime, count) = (Math.Log(group.ExactTimes[i]), group.ExactCounts[i]);
            var point = link.At(logLambda + alpha * logTime);
            total += count * (Math.Log(point.Rate * alpha) - logTime);
            sums.Location += count * point.Slope;
            sums.Shape += count * (point.Slope * logTime + 1 / alpha);
            sums.AddSquare(-count * point.Curvature, 1, logTime);
            sums.AddSquare(count, 0, 1 / alpha);
        }

        return total;
    }
}
