using MathNet.Numerics.LinearAlgebra;

namespace LapsePipeline.Survival;

/// <summary>
/// Regresses the log level of lapses on outside series, beside a level that wanders as a random
/// walk. Without that, any two things that drift would seem to agree.
/// </summary>
internal sealed class SeriesRegression
{
    private const int LeastBlocks = 12;

    // The standard deviations of a month's step and of its shock, from nothing to about a doubling.
    private static readonly double[] Steps = Ladder(first: 0.005);
    private static readonly double[] Shocks = Ladder(first: 0.01);

    private readonly IReadOnlyList<OutsideSeries> _series;

    /// <param name="blocks">The oldest first.</param>
    public SeriesRegression(IReadOnlyList<OutsideSeries> series, List<LevelBlock> blocks)
    {
        _series = series;
        Effects = new SeriesEffect?[series.Count];

        var usable = Enumerable
            .Range(0, series.Count)
            .Where(place => Varies(series[place], blocks))
            .ToList();
        var points = blocks
            .Select(block => new Point(
                block,
                [.. usable.Select(place => MeanOver(block, series[place]))]
            ))
            .Where(point => point.Values.All(double.IsFinite))
            .ToList();
        if (usable.Count == 0 || points.Count < LeastBlocks + usable.Count)
            return;

        var withTrend = points.ConvertAll(point =>
            point with
            {
                Values = [.. point.Values, point.Block.Time],
            }
        );
        var plain = Fit(points, steps: [0]);
        var besideWalk = Fit(points, Steps);
        var besideTrend = Fit(withTrend, Steps);
        foreach (var (column, place) in usable.Index())
        {
            var (effect, error) = besideWalk[column];
            var seemsReal = plain[column].IsClear || besideWalk[column].IsClear;
            var isReal = besideWalk[column].IsClear && besideTrend[column].IsClear;
            var limits = new Estimate(
                effect,
                effect - Estimate.Z * error,
                effect + Estimate.Z * error
            );
            Effects[place] = new SeriesEffect(limits, error, IsLikeTrend: seemsReal && !isReal);
        }
    }

    /// <summary>Null for a series that is constant, or is known for too few months.</summary>
    public SeriesEffect?[] Effects { get; }

    public bool Explains => Effects.Any(effect => effect is not null);

    /// <summary>What the series do to a month's hazard, against the last month observed.</summary>
    /// <param name="back">Months to come are negative.</param>
    public double MultipleIn(int back) =>
        Math.Exp(Sum((series, effect) => effect.Effect.Value * (series.At(back) - series.At(0))));

    /// <summary>Of the log level over some months to come, since the series will move.</summary>
    public double ErrorOver(int months)
    {
        double Variance(OutsideSeries series, SeriesEffect effect)
        {
            // The mean of a random walk over n steps has a third of the variance of its end.
            var unknown = Math.Max(0, months - series.Ahead.Count);
            return Math.Pow(effect.Effect.Value, 2) * series.VarianceOfMove() * unknown / 3;
        }

        return Math.Sqrt(Sum(Variance));
    }

    private double Sum(Func<OutsideSeries, SeriesEffect, double> term) =>
        _series.Zip(Effects, (series, effect) => effect is null ? 0 : term(series, effect)).Sum();

    private static double[] Ladder(double first) =>
        [0, .. Enumerable.Range(0, 13).Select(rung => first * Math.Pow(2, rung / 2.0))];

    private static double MeanOver(LevelBlock block, OutsideSeries series) =>
        Enumerable.Range(block.Newest, block.Months).Average(series.KnownAt);

    private static bool Varies(OutsideSeries series, List<LevelBlock> blocks)
    {
        var known = blocks.Select(block => MeanOver(block, series)).Where(double.IsFinite).ToList();
        return known.Count > LeastBlocks
            && known.Max() - known.Min() > 1e-9 * Math.Abs(known.Max());
    }

    // Each size of step and shock counts as much as it explains the levels.
    private static Slope[] Fit(List<Point> points, double[] steps)
    {
        var fits = (
            from step in steps
            from shock in Shocks
            select FitUnder(points, step, shock)
        ).ToList();
        var highest = fits.Max(fit => fit.LogLikelihood);
        var weights = fits.ConvertAll(fit => Math.Exp(fit.LogLikelihood - highest));

        double Mean(Func<Slope[], double> figure) =>
            fits.Zip(weights, (fit, weight) => weight * figure(fit.Slopes)).Sum() / weights.Sum();

        Slope Averaged(int column)
        {
            var value = Mean(slopes => slopes[column].Value);
            var variance = Mean(slopes =>
                Math.Pow(slopes[column].Error, 2) + Math.Pow(slopes[column].Value - value, 2)
            );
            return new Slope(value, Math.Sqrt(variance));
        }

        return [.. Enumerable.Range(0, points[0].Values.Length).Select(Averaged)];
    }

    // One Kalman filter runs over the level and every series. Their surprises are then independent,
    // so least squares on those is the generalised least squares of the whole (de Jong, 1991).
    private static (Slope[] Slopes, double LogLikelihood) FitUnder(
        List<Point> points,
        double step,
        double shock
    )
    {
        double Noise(LevelBlock block) => block.ChanceVariance + shock * shock / block.ShockMonths;

        var columns = points[0].Values.Length;
        var products = Matrix<double>.Build.Dense(columns + 1, columns + 1);
        var state = points[0].Row();
        var stateVariance = Noise(points[0].Block);
        var logDeterminant = 0.0;
        foreach (var (before, point) in points.Zip(points.Skip(1)))
        {
            stateVariance += step * step * (point.Block.Time - before.Block.Time);
            var variance = stateVariance + Noise(point.Block);
            var gain = stateVariance / variance;
            var surprise = point.Row() - state;

            products += surprise.OuterProduct(surprise) / variance;
            logDeterminant += Math.Log(variance);
            state += gain * surprise;
            stateVariance *= 1 - gain;
        }

        var information = products.SubMatrix(0, columns, 0, columns) + Prior(points);
        var score = products.Column(columns).SubVector(0, columns);
        var covariance = information.Inverse();
        var slopes = covariance * score;
        var unexplained = products[columns, columns] - slopes * score;
        return (
            [
                .. slopes.Select(
                    (slope, column) => new Slope(slope, Math.Sqrt(covariance[column, column]))
                ),
            ],
            -(logDeterminant + Math.Log(information.Determinant()) + unexplained) / 2
        );
    }

    // A series is not expected to move the log level by much over 3 across its whole range. That
    // says next to nothing, and keeps two series that are alike from having no estimates.
    private static Matrix<double> Prior(List<Point> points)
    {
        const double Spread = 3;

        double Precision(int column)
        {
            var range =
                points.Max(point => point.Values[column])
                - points.Min(point => point.Values[column]);
            return range > 0 ? Math.Pow(range / Spread, 2) : 1;
        }

        var columns = points[0].Values.Length;
        return Matrix<double>.Build.DenseDiagonal(columns, columns, Precision);
    }

    private sealed record Point(LevelBlock Block, double[] Values)
    {
        public Vector<double> Row() => Vector<double>.Build.Dense([.. Values, Block.LogLevel]);
    }

    private readonly record struct Slope(double Value, double Error)
    {
        public bool IsClear => Math.Abs(Value) > Estimate.Z * Error;
    }
}
