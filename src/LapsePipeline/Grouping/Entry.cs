namespace LapsePipeline.Grouping;

/// <summary>What the policies of one cohort have in common.</summary>
/// <param name="FirstMonth">
/// The first policy month to open on or after the day from which they were observed.
/// </param>
/// <param name="Horizon">The number of policy months that have closed by the cut-off.</param>
/// <param name="Period">
/// The period in which they began: see <see cref="DurationClock.PeriodOf"/>.
/// </param>
internal readonly record struct CohortKey(int FirstMonth, int Horizon, int Period)
{
    /// <summary>
    /// For policies with their own entry date, the last period that was not observed whole.
    /// </summary>
    public int? JoinedAfter { get; init; }

    /// <summary>The first policy year is 0.</summary>
    public int FirstCompleteYear => (FirstMonth + 11) / 12;

    public int EndOfCompleteYears => Horizon / 12;

    /// <summary>Whether a policy year could be observed from start to end.</summary>
    public bool HasCompleteYear(int year) => year >= FirstCompleteYear && year < EndOfCompleteYears;
}

/// <summary>Everything that follows from when a policy began, and was first observed.</summary>
internal sealed record Entry
{
    /// <summary>Where durations are counted from: inception, or the first of its month.</summary>
    public required int Start { get; init; }

    /// <summary>
    /// That day, the study's observation start or the policy's entry date: the latest.
    /// </summary>
    public required int ObservedFrom { get; init; }

    /// <summary>The entry month, as <see cref="Days"/> numbers them.</summary>
    public required int Month { get; init; }

    public required CohortKey Cohort { get; init; }

    /// <summary>Months in force at the end of the cut-off day.</summary>
    public required double Duration { get; init; }
}
