namespace LapsePipeline.Grouping;

/// <summary>
/// The policy months that one policy spent at the same levels. Durations always run from inception.
/// The default is a whole life, as a plain policy has.
/// </summary>
/// <param name="From">The first of them. A life's first month is 0.</param>
/// <param name="MovesAt">The first month of its next episode, or 0 if it has none.</param>
internal readonly record struct Episode(int From, int MovesAt)
{
    public bool IsFirst => From == 0;

    public bool IsLast => MovesAt == 0;

    /// <summary>The last episode holds every later month too.</summary>
    public bool Holds(int month) => From <= month && (IsLast || month < MovesAt);
}
