namespace LapsePipeline.Survival;

/// <summary>
/// What happened in [From, To) to the policies that could be observed through all of it.
/// </summary>
public readonly record struct LifeTableRow(
    double From,
    double To,
    double AtRisk,
    double Lapses,
    double OtherExits = 0
)
{
    /// <summary>
    /// How long the other exits were in force within the interval, in all, with the interval as the
    /// unit. If it is null, each counts for half.
    /// </summary>
    public double? OtherExitExposure { get; init; }

    /// <summary>The binomial denominator.</summary>
    public double Exposed => AtRisk - (OtherExits - (OtherExitExposure ?? OtherExits / 2));

    /// <summary>The exposed that did not lapse.</summary>
    internal double Survivors => Exposed - Lapses;

    /// <summary>At the end of the interval.</summary>
    internal double InForce => AtRisk - Lapses - OtherExits;
}
