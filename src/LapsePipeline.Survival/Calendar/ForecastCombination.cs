namespace LapsePipeline.Survival;

/// <summary>Three forecasts of the share of the policies in force that will lapse in a year.</summary>
public sealed record RivalForecasts
{
    /// <summary>The calendar model's own.</summary>
    public required double Calendar { get; init; }

    /// <summary>Today's policies, at the average level of the last twelve months.</summary>
    public required double SameLevel { get; init; }

    /// <summary>
    /// The share that lapsed in the last twelve months. Null unless all were complete.
    /// </summary>
    public required double? SameRate { get; init; }

    /// <summary>Of the log of the calendar model's forecast.</summary>
    public required double StandardError { get; init; }
}

/// <summary>
/// The forecasts of an earlier cut-off, and the share that did lapse in the year after.
/// </summary>
public sealed record ForecastTrial(RivalForecasts Forecasts, double Actual);

/// <summary>How a calendar model's forecast changes when it is averaged with its rivals.</summary>
/// <param name="Multiple">Of its hazard.</param>
/// <param name="Narrowing">Of the margins of its level over a year, from 0 to 1.</param>
public sealed record ForecastCombination(double Multiple, double Narrowing)
{
    // Before any trial, a rival's errors are taken to be twice the model's. So each has a sixth.
    private const double VarianceOfRival = 4;

    // What is assumed beforehand counts for so many trials.
    private const double TrialsForWeights = 2;
    private const double TrialsForLimits = 8;

    private const double LeastShare = 1e-6;

    /// <summary>
    /// Each forecast counts in inverse proportion to its mean squared error (Bates and Granger,
    /// 1969), on the log of the hazard. The limits narrow if the trials lay well within theirs.
    /// </summary>
    public static ForecastCombination Of(RivalForecasts today, IReadOnlyList<ForecastTrial> trials)
    {
        ArgumentNullException.ThrowIfNull(today);
        ArgumentNullException.ThrowIfNull(trials);

        var judged = trials.Where(trial => trial.Actual is > 0 and < 1).ToList();
        var rivals = Weighed(today, judged);

        double Combined(RivalForecasts forecasts)
        {
            var known = rivals.FindAll(rival => rival.Share(forecasts) is not null);
            var sum = known.Sum(rival => rival.Weight * LogHazard(rival.Share(forecasts) ?? 0));
            return sum / known.Sum(rival => rival.Weight);
        }

        double Score(ForecastTrial trial) =>
            (Combined(trial.Forecasts) - LogHazard(trial.Actual)) / trial.Forecasts.StandardError;

        var squaredScores = TrialsForLimits + judged.Sum(trial => Math.Pow(Score(trial), 2));
        return new ForecastCombination(
            Multiple: Math.Exp(Combined(today) - LogHazard(today.Calendar)),
            Narrowing: Math.Min(1, Math.Sqrt(squaredScores / (TrialsForLimits + judged.Count)))
        );
    }

    private static List<Rival> Weighed(RivalForecasts today, List<ForecastTrial> trials)
    {
        Rival Weigh(Func<RivalForecasts, double?> share, double assumedVariance, double bias = 0)
        {
            var errors = trials
                .Where(trial => share(trial.Forecasts) is not null)
                .Select(trial => LogHazard(share(trial.Forecasts) ?? 0) - LogHazard(trial.Actual))
                .ToList();
            var squares = TrialsForWeights * assumedVariance + errors.Sum(error => error * error);
            var variance = squares / (TrialsForWeights + errors.Count);
            return new Rival(share, Weight: 1 / (variance + VarianceOfRival * bias * bias));
        }

        // Last year's rate knows nothing of how the book has aged or grown since.
        var changeOfBook =
            LogHazard(today.SameRate ?? today.SameLevel) - LogHazard(today.SameLevel);
        var ofModel = today.StandardError * today.StandardError;
        return
        [
            Weigh(forecasts => forecasts.Calendar, ofModel),
            Weigh(forecasts => forecasts.SameLevel, VarianceOfRival * ofModel),
            Weigh(forecasts => forecasts.SameRate, VarianceOfRival * ofModel, changeOfBook),
        ];
    }

    private static double LogHazard(double share) =>
        Math.Log(-Accurate.Log1P(-Math.Clamp(share, LeastShare, 1 - LeastShare)));

    private sealed record Rival(Func<RivalForecasts, double?> Share, double Weight);
}
