using LapsePipeline.Settings;

namespace LapsePipeline.Grouping;

internal sealed record StrayDates(long Count, string Last);

/// <summary>Where the policies are: the local store, or a warehouse.</summary>
internal interface IPolicySource : IDisposable
{
    /// <summary>Equal for equal data. A warehouse knows its own only after counting.</summary>
    string? Token { get; }

    long? LoadId { get; }

    /// <summary>The tokens of data that has since been reverted.</summary>
    IReadOnlyList<string> RevertedTokens { get; }

    /// <summary>
    /// The latest inception or exit that had happened when the data arrived. A warehouse knows it
    /// only after counting.
    /// </summary>
    DateOnly? LatestDate { get; }

    /// <summary>The few dates that lie long after <see cref="LatestDate"/>, if any.</summary>
    StrayDates? Strays => null;

    /// <summary>Those of the loads behind the book that still hold.</summary>
    IReadOnlyList<Warning> LoadWarnings => [];

    bool HasAmounts { get; }

    /// <summary>The headers of those that a factor could read.</summary>
    IReadOnlyList<string> Columns => [];

    /// <summary>False for durations alone.</summary>
    bool HasDates => true;

    /// <summary>Learns the columns. Call it first.</summary>
    void Connect(CancellationToken cancellation) { }

    /// <summary>
    /// The study's factors, or the default ones that the data has, with bands for a numeric score.
    /// </summary>
    FactorSettings[] ResolveFactors(
        StudySettings study,
        DateOnly cutOff,
        List<Warning> warnings,
        CancellationToken cancellation
    );

    /// <summary>
    /// What was known at an earlier cut-off. Null if it cannot tell when its lapses were reported.
    /// </summary>
    Viewpoint? ViewAt(DateOnly cutOff, CancellationToken cancellation) => null;

    void Feed(Tally tally, CancellationToken cancellation);
}
