using System.Runtime.CompilerServices;

namespace LapsePipeline.Survival;

/// <summary>Lapses among those exposed, with ln(−ln p) = x′θ + offset.</summary>
internal readonly record struct PenalisedCell(double Offset, double Lapses, double Exposed);

internal sealed record PenalisedFit
{
    public required double[] Parameters { get; init; }

    /// <summary>The inverse of the penalised information.</summary>
    public required BorderedInverse Covariance { get; init; }

    /// <summary>Without the penalties.</summary>
    public required double LogLikelihood { get; init; }

    public required double EffectiveParameters { get; init; }

    public required int Rounds { get; init; }

    /// <summary>The weight of each penalty.</summary>
    public required double[] Weights { get; init; }

    /// <summary>Each cell's −ln p.</summary>
    public required double[] Hazards { get; init; }
}

/// <summary>
/// Binomial regression with the complementary log-log link and quadratic penalties. Each round
/// takes a scoring step in the parameters, and then moves the weights of the penalties.
/// </summary>
internal sealed class PenalisedRegression(
    PenalisedCell[] cells,
    IPenalisedDesign design,
    PenalisedTerms terms
)
{
    // Any weights give a valid fit, so those that are still moving by then are kept as they are.
    private const int MostSmoothingRounds = 60;
    private const int MostRounds = 160;

    // What the next step would add to the penalised log-likelihood, twice over.
    private const double NearGain = 0.1;
    private const double NegligibleGain = 1e-9;
    private const double LongestStep = 4;

    // For each cell, at the parameters tried last.
    private readonly double[] _hazards = new double[cells.Length];
    private readonly double[] _scores = new double[cells.Length];
    private readonly double[] _cellWeights = new double[cells.Length];

    private readonly SmoothingWeight[] _weights =
    [
        .. terms.Penalties.Select(penalty => new SmoothingWeight(penalty)),
    ];
    private readonly BorderedMatrix _information = new(terms.Count - terms.Shocks, terms.Shocks);

    /// <summary>Null if there is no finite maximum.</summary>
    public PenalisedFit? Fit(double[] start)
    {
        var point = new Point(start, LogLikelihood(start));
        var isSmoothing = true;
        for (var round = 1; round <= MostRounds; round++)
        {
            var gradient = Score(point.Parameters);
            if (_information.Invert() is not { } covariance)
                return null;

            var step = covariance.Times(gradient);
            var gain = Spans.Dot(step, gradient);
            if (!isSmoothing && gain < NegligibleGain)
                return Finish(point, covariance, round);
            if (Climb(point, step) is not { } higher)
                return null;

            point = higher;
            if (isSmoothing)
            {
                var haveMoved = MoveWeights(point.Parameters, covariance);
                isSmoothing = (haveMoved || gain > NearGain) && round < MostSmoothingRounds;
            }
        }

        return null;
    }

    /// <summary>An earlier fit to the same cells, whose covariance is worked out again.</summary>
    public PenalisedFit? Restore(double[] parameters, double[] weights)
    {
        foreach (var (weight, value) in _weights.Zip(weights))
            weight.Value = value;

        var point = new Point(parameters, LogLikelihood(parameters));
        Score(parameters);
        return _information.Invert() is { } covariance
            ? Finish(point, covariance, rounds: 0)
            : null;
    }

    /// <summary>It leaves each cell's hazard for <see cref="Score"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LogLikelihood(double[] parameters)
    {
        design.Predict(parameters, _hazards);
        var total = 0.0;
        for (var i = 0; i < cells.Length; i++)
        {
            var (offset, lapses, exposed) = cells[i];
            _hazards[i] = Math.Exp(_hazards[i] + offset);
            total -= (exposed - lapses) * _hazards[i];
            if (lapses > 0)
                total += lapses * Accurate.Log1MinusExp(-_hazards[i]);
        }

        return total;
    }

    /// <summary>The penalised gradient. The expected information is left in its matrix.</summary>
    /// <param name="parameters">Those whose likelihood was taken last.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Score(double[] parameters)
    {
        for (var i = 0; i < cells.Length; i++)
        {
            var (_, lapses, exposed) = cells[i];
            var hazard = _hazards[i];
            var ratio = hazard / Accurate.ExpM1(hazard);
            _scores[i] = lapses * ratio - (exposed - lapses) * hazard;
            _cellWeights[i] = exposed * hazard * ratio;
        }

        var gradient = new double[parameters.Length];
        _information.Clear();
        design.AddGradient(_scores, gradient);
        design.AddInformation(_cellWeights, _information);
        foreach (var weight in _weights)
            weight.Penalty.Apply(weight.Value, parameters, gradient, _information);
        return gradient;
    }

    private Point? Climb(Point from, double[] step)
    {
        var height = Penalised(from);
        var roundingError = 1e-12 * (1 + Math.Abs(height));
        var longest = step.Max(Math.Abs);
        for (var fraction = Math.Min(1, LongestStep / longest); fraction > 1e-10; fraction /= 2)
        {
            var parameters = (double[])from.Parameters.Clone();
            Spans.AddScaled(parameters, fraction, step);
            var trial = new Point(parameters, LogLikelihood(parameters));
            if (Penalised(trial) >= height - roundingError)
                return trial;
        }

        return null;
    }

    private double Penalised(Point point) =>
        point.LogLikelihood
        - _weights.Sum(weight => weight.Value * weight.Penalty.Of(point.Parameters)) / 2;

    private bool MoveWeights(double[] parameters, BorderedInverse covariance)
    {
        var steps = Array.ConvertAll(_weights, weight => weight.NextStep(parameters, covariance));
        foreach (var (weight, step) in _weights.Zip(steps))
            weight.Take(step);
        return steps.Any(step => step != 0);
    }

    private PenalisedFit Finish(Point point, BorderedInverse covariance, int rounds) =>
        new()
        {
            Parameters = point.Parameters,
            Covariance = covariance,
            LogLikelihood = point.LogLikelihood,
            EffectiveParameters =
                terms.Count - _weights.Sum(weight => weight.Shrinkage(covariance)),
            Rounds = rounds,
            Weights = Array.ConvertAll(_weights, weight => weight.Value),
            Hazards = _hazards,
        };

    private sealed record Point(double[] Parameters, double LogLikelihood);
}
