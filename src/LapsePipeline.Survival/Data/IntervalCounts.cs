namespace LapsePipeline.Survival;

/// <summary>
/// Contributes Lapses · ln q + Survivors · ln(1 − q), with q = 1 − S(To)/S(From).
/// </summary>
internal readonly record struct IntervalCounts(
    double From,
    double To,
    double Lapses,
    double Survivors
)
{
    // Below this, S(From) − S(To) loses more digits than the hazard at the middle does.
    private const double NarrowShare = 1e-5;

    public double Exposed => Lapses + Survivors;

    /// <summary>Whether its lapses are as good as exact.</summary>
    public bool IsNarrow => To - From < NarrowShare * To;
}
