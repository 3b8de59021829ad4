namespace LapsePipeline.Survival;

/// <summary>
/// Σ d ln q + (n − d) ln(1 − q) with q = 1 − S(b)/S(a), plus ln h(t) for each exact lapse, with
/// analytic derivatives. A fit spends its time here, so evaluating it allocates nothing.
/// </summary>
internal sealed class ParametricLikelihood(Link link, ParametricLayout layout)
{
    public double Evaluate(double[] parameters, double[] gradient, double[] information)
    {
        var total = 0.0;
        foreach (var weights in layout.Groups)
        {
            var line = layout.LineOf(weights, parameters);
            if (line.Alpha is not > 0)
                return double.NegativeInfinity;

            var sums = new GroupSums();
            var ofCells = AddCells(weights.Data.Cells, line, ref sums);
            var ofExactLapses = AddExactLapses(weights.Data.Exact, line, ref sums);
            total += ofCells + ofExactLapses + weights.Data.LogWidths;
            sums.SpreadOver(weights, gradient, information);
        }

        return total;
    }

    public double[] Start() => ParametricStart.Of(link, layout, Evaluate);

    /// <summary>Each group's line at the maximum or, if there is none, at the start.</summary>
    public PredictorLine[] BestLines()
    {
        var start = Start();
        var best = Newton.Maximise(Evaluate, start)?.Parameters ?? start;
        return Array.ConvertAll(layout.Groups, group => layout.LineOf(group, best));
    }

    /// <summary>Likewise, with one line for all groups.</summary>
    public PredictorLine BestCommonLine()
    {
        int[] free = [layout.LogLambdaIndex, layout.AlphaIndex];
        var start = Start()[layout.LogLambdaIndex..(layout.AlphaIndex + 1)];
        var best = Newton.Maximise(Newton.Restrict(Evaluate, layout.Count, free), start);
        var parameters = best?.Parameters ?? start;
        return new PredictorLine(parameters[0], parameters[1]);
    }

    private double AddCells(IntervalCounts[] cells, PredictorLine line, ref GroupSums sums)
    {
        var total = 0.0;
        var to = Boundary.TimeZero;
        foreach (var cell in cells)
        {
            // A life table's interval starts where the last one ended, which saves half the work.
            var from = cell.From == to.Time ? to : BoundaryAt(cell.From, line);
            to = BoundaryAt(cell.To, line);

            var logSurvival = to.Point.LogSurvival - from.Point.LogSurvival;
            if (cell.Survivors > 0)
                total += cell.Survivors * logSurvival;
            if (cell.Lapses > 0)
                total += cell.Lapses * Accurate.Log1MinusExp(logSurvival);

            AddDerivatives(cell, from, to, ref sums);
        }

        return total;
    }

    // The chain rule: a cell depends on the parameters through Δ = ln S(b) − ln S(a) alone.
    private static void AddDerivatives(
        in IntervalCounts cell,
        in Boundary from,
        in Boundary to,
        ref GroupSums sums
    )
    {
        var delta = to.Point.LogSurvival - from.Point.LogSurvival;
        var deltaByLocation = from.Point.Rate - to.Point.Rate;
        var deltaByShape = from.Point.Rate * from.LogTime - to.Point.Rate * to.LogTime;

        // The likelihood's slope in Δ. Only lapses make it bend.
        var slope = cell.Survivors;
        if (cell.Lapses > 0)
        {
            var survivalOdds = 1 / Accurate.ExpM1(-delta);
            var curvature = cell.Lapses * survivalOdds * (1 + survivalOdds);
            slope -= cell.Lapses * survivalOdds;
            sums.AddSquare(curvature, deltaByLocation, deltaByShape);
        }

        sums.AddGradient(slope * deltaByLocation, slope * deltaByShape);

        // Δ itself bends at each end of the interval.
        sums.AddSquare(slope * to.Point.Rate * to.Point.Slope, location: 1, to.LogTime);
        sums.AddSquare(-slope * from.Point.Rate * from.Point.Slope, location: 1, from.LogTime);
    }

    // ln h = ln s(η) + ln α − ln t. Survival up to t is already among the cells.
    private double AddExactLapses(ExactLapses[] lapses, PredictorLine line, ref GroupSums sums)
    {
        var total = 0.0;
        foreach (var (time, count) in lapses)
        {
            var logTime = Math.Log(time);
            var point = link.At(line.At(logTime));

            total += count * (Math.Log(point.Rate * line.Alpha) - logTime);
            sums.AddGradient(count * point.Slope, count * (point.Slope * logTime + 1 / line.Alpha));
            sums.AddSquare(-count * point.Curvature, location: 1, logTime);
            sums.AddSquare(count, location: 0, 1 / line.Alpha);
        }

        return total;
    }

    private Boundary BoundaryAt(double time, PredictorLine line)
    {
        if (time == 0)
            return Boundary.TimeZero;

        var logTime = Math.Log(time);
        return new Boundary(time, logTime, link.At(line.At(logTime)));
    }

    /// <summary>The curve at one end of an interval.</summary>
    private readonly record struct Boundary(double Time, double LogTime, LinkPoint Point)
    {
        /// <summary>S is 1 whatever the parameters, so ln S and its derivatives are 0.</summary>
        public static Boundary TimeZero => default;
    }
}
