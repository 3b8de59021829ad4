namespace LapsePipeline.Survival;

/// <summary>
/// One term's weight λ on its way to the maximum of the marginal likelihood, by the Fellner–Schall
/// update λ ← (rank S − λ tr(VS)) / θ′Sθ (Wood and Fasiolo, 2017).
/// </summary>
internal sealed class SmoothingWeight(Penalty penalty)
{
    private const double First = 20;

    // Months in which nobody ever lapses would take the weight to zero.
    private const double Lowest = 0.01;

    // In effective parameters.
    private const double Tolerance = 0.01;
    private const double LongestLogStep = 2.5;
    private const double LongestStride = 8;

    private double _lastStep;
    private double _stride = 1;

    public Penalty Penalty { get; } = penalty;

    public double Value { get; set; } = Math.Min(First, penalty.HighestWeight);

    /// <summary>The parameters' worth that the penalty takes from the term: λ tr(VS).</summary>
    public double Shrinkage(BorderedInverse covariance) => Value * Penalty.TraceWith(covariance);

    /// <summary>
    /// The change in ln λ that the update asks for, or 0 if that is too small to matter.
    /// </summary>
    public double NextStep(double[] parameters, BorderedInverse covariance)
    {
        var effective = Math.Max(0, Penalty.Rank - Shrinkage(covariance));
        var roughness = Value * Penalty.Of(parameters);

        // The two are equal at the maximum. Both vanish as a term shrinks away, so then only their
        // ratio can show that it has shrunk too far.
        var gap = effective - roughness;
        var isClose =
            gap >= 0 ? gap < Tolerance * (1 + effective) : -gap < Tolerance * effective + 1e-6;
        var isAtLimit = gap >= 0 ? Value >= Penalty.HighestWeight : Value <= Lowest;
        return isClose || isAtLimit ? 0 : Math.Log(effective / roughness);
    }

    /// <summary>
    /// The update creeps where a term is barely needed, so steps that keep their direction
    /// lengthen.
    /// </summary>
    public void Take(double step)
    {
        var isCreeping = step * _lastStep > 0 && Math.Abs(step) > Math.Abs(_lastStep) / 2;
        _stride = isCreeping ? Math.Min(2 * _stride, LongestStride) : 1;
        _lastStep = step;

        var logChange = Math.Clamp(_stride * step, -LongestLogStep, LongestLogStep);
        Value = Math.Clamp(Value * Math.Exp(logChange), Lowest, Penalty.HighestWeight);
    }
}
