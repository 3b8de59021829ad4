namespace LapsePipeline.Fitting;

/// <summary>
/// What must be known of a fit's data to read its curves. It is stored with the fit's snapshot, so
/// its members may be added to and never renamed.
/// </summary>
/// <param name="LastMonth">The end of the data. Past it, figures are extrapolated.</param>
/// <param name="Grain">The months to which the dates are known.</param>
internal sealed record FitScope(int LastMonth, int Grain, LapseTiming Timing)
{
    /// <summary>By label, those of them that have no curve of their own.</summary>
    public Dictionary<string, NoLapseScale> GroupsWithoutLapses { get; init; } = [];
}
