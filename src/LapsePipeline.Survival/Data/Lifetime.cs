namespace LapsePipeline.Survival;

/// <summary>
/// What is known of one policy's lifetime, or of <see cref="Count"/> identical ones.
/// </summary>
public sealed record Lifetime
{
    private Lifetime(double lower, double upper)
    {
        Lower = lower;
        Upper = upper;
    }

    /// <summary>
    /// The duration at which observation began (left truncation). The likelihood is divided by
    /// S(Entry).
    /// </summary>
    public double Entry { get; init; }

    public double Count { get; init; } = 1;

    /// <summary>A value for each of <see cref="SurvivalData.Covariates"/>.</summary>
    public IReadOnlyList<double> Covariates { get; init; } = [];

    /// <summary>The policy is known to have lasted this long.</summary>
    internal double Lower { get; }

    /// <summary>The policy had lapsed by this time. Infinite if it is still in force.</summary>
    internal double Upper { get; }

    internal bool IsValid
    {
        get
        {
            var isInOrder = 0 <= Entry && Entry <= Lower && Lower <= Upper;
            return isInOrder && Upper > 0 && Count >= 0 && double.IsFinite(Lower + Count);
        }
    }

    /// <summary>Lapsed at exactly this time.</summary>
    public static Lifetime Exact(double time) => new(time, time);

    /// <summary>Still in force at this time.</summary>
    public static Lifetime Censored(double time) => new(time, double.PositiveInfinity);

    /// <summary>Lapsed at some time in [from, to).</summary>
    public static Lifetime Between(double from, double to) => new(from, to);
}
