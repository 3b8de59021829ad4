using MathNet.Numerics;

namespace LapsePipeline.Survival;

/// <summary>Where Newton's method starts: one curve for everyone, with every effect at 0.</summary>
internal static class ParametricStart
{
    private const double LargestCumulativeHazard = 5;
    private const double FlattestShape = 0.05;
    private const double SteepestShape = 50;

    /// <summary>
    /// A regression of the linked life-table survival on ln t; failing that, a constant hazard.
    /// </summary>
    public static double[] Of(Link link, ParametricLayout layout, Objective likelihood)
    {
        var cells = layout.Groups.SelectMany(weights => weights.Group.Cells).ToArray();
        if (
            layout.HasFreeShape
            && LifeTableLine(link, cells) is { Alpha: > FlattestShape and < SteepestShape } line
        )
        {
            var start = ParametersOf(line, layout);
            if (Evaluation.Of(likelihood, start).IsFinite)
                return start;
        }

        var lapses = layout.Groups.Sum(weights => weights.Group.Lapses);
        return ParametersOf(ConstantHazardLine(link, cells, lapses), layout);
    }

    /// <summary>Null unless the cells form one unbroken life table from time 0.</summary>
    private static PredictorLine? LifeTableLine(Link link, IntervalCounts[] cells)
    {
        var logTimes = new List<double>();
        var predictors = new List<double>();
        var logSurvival = 0.0;
        var end = 0.0;
        foreach (var interval in cells.GroupBy(cell => cell.To).OrderBy(interval => interval.Key))
        {
            if (interval.Any(cell => cell.From != end))
                return null;

            end = interval.Key;
            var survivors = interval.Sum(cell => cell.Survivors);
            logSurvival += Math.Log(survivors / interval.Sum(cell => cell.Exposed));

            // A survival of 1 or 0 has no finite predictor.
            if (logSurvival == 0 || !double.IsFinite(logSurvival))
                continue;

            logTimes.Add(Math.Log(end));
            predictors.Add(link.Predictor(logSurvival));
        }

        if (logTimes.Count < 2)
            return null;

        var (intercept, slope) = Fit.Line([.. logTimes], [.. predictors]);
        return new PredictorLine(intercept, slope);
    }

    /// <summary>With α = 1, and the crude hazard's survival at a typical time.</summary>
    private static PredictorLine ConstantHazardLine(
        Link link,
        IntervalCounts[] cells,
        double lapses
    )
    {
        var exposure = cells.Sum(cell =>
            (cell.To - cell.From) * (cell.Survivors + cell.Lapses / 2)
        );
        var exposed = cells.Sum(cell => cell.Exposed);
        var typicalTime = cells.Sum(cell => cell.To * cell.Exposed) / exposed;
        var hazard = Math.Min(LargestCumulativeHazard, lapses / exposure * typicalTime);
        return new PredictorLine(link.Predictor(-hazard) - Math.Log(typicalTime), Alpha: 1);
    }

    private static double[] ParametersOf(PredictorLine line, ParametricLayout layout)
    {
        var parameters = new double[layout.Count];
        parameters[layout.LogLambdaIndex] = line.LogLambda;
        if (layout.HasFreeShape)
            parameters[layout.AlphaIndex] = line.Alpha;
        return parameters;
    }
}
