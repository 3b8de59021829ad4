namespace LapsePipeline.Survival;

/// <summary>
/// The fitted lifetime of one risk group, with limits by the delta method. A figure that is unknown
/// or infinite is null. Times are in the unit of the data.
/// </summary>
public sealed class SurvivalCurve
{
    private readonly CurveShape? _baseline;

    internal SurvivalCurve(
        CurveShape? shape,
        CurveShape? baseline,
        CurveCoordinates? coordinates,
        string? reason = null
    )
    {
        Shape = shape;
        _baseline = baseline;
        Coordinates = coordinates;
        Reason = reason;
    }

    /// <summary>False for a group without an estimate, all of whose figures are null.</summary>
    public bool IsKnown => Shape is not null;

    /// <summary>Why this group has no estimate, or none against the baseline.</summary>
    public string? Reason { get; }

    /// <summary>
    /// The group's own ln λ + β′z, for a law that has one. Under the cure model, that of the
    /// policies which can lapse.
    /// </summary>
    public double? LogLambda => Shape?.Line?.LogLambda;

    public double? Alpha => Shape?.Line?.Alpha;

    public Estimate? Median => Percentile(50);

    public double? Mean => MeanRemaining(0);

    internal CurveShape? Shape { get; }

    internal CurveCoordinates? Coordinates { get; }

    /// <summary>The chance of being in force at <paramref name="time"/>.</summary>
    public Estimate? Survival(double time)
    {
        if (Shape is null)
            return null;

        var predictor = Shape.Predictor(NotNegative(time));
        return Limits(predictor, value => Math.Exp(Shape.Link.At(value).LogSurvival));
    }

    /// <summary>Lapses per policy in force per unit of time.</summary>
    public Estimate? Hazard(double time) => Exponentiate(Shape?.LogHazard(NotNegative(time)));

    /// <summary>(1 − S)/S.</summary>
    public double? Odds(double time) => Exponentiate(LogOdds(Shape, time))?.Value;

    /// <summary>The group's odds over the baseline's.</summary>
    public Estimate? Index(double time) =>
        Exponentiate(LogOdds(Shape, time) - LogOdds(_baseline, time));

    /// <summary>The group's hazard over the baseline's.</summary>
    public Estimate? RiskScore(double time) =>
        _baseline is null ? null : Exponentiate(Shape?.LogRiskScore(_baseline, NotNegative(time)));

    /// <summary>
    /// How many times as long the group takes to lose the share that the baseline has lost by
    /// <paramref name="time"/>.
    /// </summary>
    public Estimate? TimeRatio(double time)
    {
        if (_baseline?.Predictor(NotNegative(time)) is not { } predictor)
            return null;

        return Exponentiate(Shape?.LogTime(predictor) - _baseline.LogTime(predictor));
    }

    /// <summary>The time by which <paramref name="percent"/> in a hundred have lapsed.</summary>
    public Estimate? Percentile(double percent)
    {
        if (percent is not (> 0 and < 100))
            throw new ArgumentOutOfRangeException(
                nameof(percent),
                percent,
                "A percentile lies between 0 and 100."
            );
        if (Shape is null || Coordinates is null)
            return null;

        var logSurvival = Accurate.Log1P(-percent / 100);
        if (Shape is FlexibleShape flexible)
            return flexible.TimeToReach(0, -logSurvival, Coordinates.Covariance);

        var predictor = Dual.Constant(Shape.Link.Predictor(logSurvival), Coordinates.Count);
        return Exponentiate(Shape.LogTime(predictor));
    }

    /// <summary>
    /// The chance that a policy in force at <paramref name="from"/> lapses before
    /// <paramref name="to"/>.
    /// </summary>
    public Estimate? LapseProbability(double from, double to)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(to, from);

        var hazard = Shape?.CumulativeHazard(NotNegative(from), NotNegative(to));
        return Limits(hazard?.Log(), logHazard => -Accurate.ExpM1(-Math.Exp(logHazard)));
    }

    /// <summary>
    /// −ln of the chance of lasting from one time to another. It has no limits, and so is quick. A
    /// free baseline's last hazard goes on past its last boundary.
    /// </summary>
    public double? CumulativeHazard(double from, double to)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(to, from);
        if (Shape?.Continued() is not { } shape)
            return null;

        return NotNegative(from) == to
            ? 0
            : Accurate.FiniteOrNull(shape.HazardBetween(from, NotNegative(to)));
    }

    /// <summary>
    /// The expected further lifetime of a policy in force at <paramref name="time"/>.
    /// </summary>
    public double? MeanRemaining(double time) =>
        Shape?.MeanRemaining(NotNegative(time)) is { } mean ? Accurate.FiniteOrNull(mean) : null;

    /// <summary>
    /// The further time by which half of the policies in force at <paramref name="time"/> have
    /// lapsed.
    /// </summary>
    public Estimate? MedianRemaining(double time)
    {
        if (Shape is FlexibleShape flexible && Coordinates is not null)
            return flexible.TimeToReach(NotNegative(time), Math.Log(2), Coordinates.Covariance);
        if (Shape?.LogSurvival(NotNegative(time)) is not { } logSurvival)
            return null;

        var predictorAtHalf = Shape.Link.Predictor(logSurvival - Math.Log(2));
        var remaining = Shape.LogTime(predictorAtHalf)?.Exp() - time;
        return Exponentiate(remaining?.Log());
    }

    /// <summary>
    /// The binomial log-likelihood of a life table under this curve, such as one that it was not
    /// fitted to. A free baseline's last hazard goes on past its last boundary.
    /// </summary>
    public double? LogLikelihood(IEnumerable<LifeTableRow> rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        if (Shape?.Continued() is not { } shape)
            return null;

        var total = 0.0;
        foreach (var row in rows)
        {
            var hazard = shape.HazardBetween(row.From, row.To);
            var ofLapses = row.Lapses > 0 ? row.Lapses * Accurate.Log1MinusExp(-hazard) : 0;
            total += ofLapses - row.Survivors * hazard;
        }

        return Accurate.FiniteOrNull(total);
    }

    /// <summary>
    /// Twice what the curve's log-likelihood lacks against a free rate for each row.
    /// </summary>
    public double? Deviance(IReadOnlyList<LifeTableRow> rows)
    {
        ArgumentNullException.ThrowIfNull(rows);

        static double Share(double count, double total) =>
            count > 0 ? count * Math.Log(count / total) : 0;

        var saturated = rows.Sum(row =>
            Share(row.Lapses, row.Exposed) + Share(row.Survivors, row.Exposed)
        );
        return LogLikelihood(rows) is { } fitted ? Math.Max(0, 2 * (saturated - fitted)) : null;
    }

    /// <summary>
    /// The parameters' worth that the curve spends on these rows: the sum of their leverages. Over
    /// all the rows that a model was fitted to, that is its effective parameters.
    /// </summary>
    public double? EffectiveParameters(IEnumerable<LifeTableRow> rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        if (Shape?.Continued() is not { } shape || Coordinates is null)
            return null;

        // A row's information on its cumulative hazard H is n/(e^H − 1).
        double Leverage(LifeTableRow row) =>
            shape.CumulativeHazard(row.From, row.To) is { Value: > 0 } hazard
                ? Math.Pow(hazard.StandardError(Coordinates.Covariance), 2)
                    * row.Exposed
                    / Accurate.ExpM1(hazard.Value)
                : 0;

        return Accurate.FiniteOrNull(rows.Sum(Leverage));
    }

    /// <summary>
    /// The curve moved along its link until its cumulative hazard at <paramref name="time"/> is
    /// multiplied by <paramref name="factor"/>. It has no baseline, parameters or mean. A
    /// free baseline's last hazard goes on past its last boundary.
    /// </summary>
    public SurvivalCurve Scaled(double factor, double time)
    {
        RequirePositive(factor, nameof(factor));
        RequirePositive(time, nameof(time));

        var shape = Shape?.Continued();
        if (shape?.Predictor(time)?.Value is not { } predictor)
            return this;

        var scaledLogSurvival = factor * shape.Link.At(predictor).LogSurvival;

        // Any multiple of no hazard is no hazard, so then there is nothing to move.
        var hasHazard = !double.IsNegativeInfinity(predictor);
        var shift = hasHazard ? shape.Link.Predictor(scaledLogSurvival) - predictor : 0;
        return new SurvivalCurve(new ShiftedShape(shape, shift), baseline: null, Coordinates);
    }

    internal static SurvivalCurve Unknown(string? reason) =>
        new(shape: null, baseline: null, coordinates: null, reason);

    internal SurvivalCurve WithoutBaseline(string reason) =>
        new(Shape, baseline: null, Coordinates, reason);

    private static Dual? LogOdds(CurveShape? shape, double time)
    {
        if (shape?.Predictor(NotNegative(time)) is not { } predictor)
            return null;

        return shape.Link.LogOdds(predictor);
    }

    private static double NotNegative(double time)
    {
        if (time >= 0 && double.IsFinite(time))
            return time;

        throw new ArgumentOutOfRangeException(
            nameof(time),
            time,
            "A time is finite and not negative."
        );
    }

    private static void RequirePositive(double value, string name)
    {
        if (value is not (> 0 and < double.PositiveInfinity))
            throw new ArgumentOutOfRangeException(name, value, "It must be finite and above 0.");
    }

    private Estimate? Exponentiate(Dual? logarithm) => Limits(logarithm, Math.Exp);

    private Estimate? Limits(Dual? unbounded, Func<double, double> transform)
    {
        if (unbounded is not { } centre || Coordinates is null)
            return null;

        // An infinite centre may still give a value, such as S = 1 at time 0, but never limits.
        var error = double.IsFinite(centre.Value)
            ? centre.StandardError(Coordinates.Covariance)
            : double.NaN;
        return Estimate.From(centre.Value, error, transform);
    }
}
