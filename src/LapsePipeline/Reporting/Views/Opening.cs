namespace LapsePipeline.Reporting.Views;

/// <summary>The page as far as the first segment: the run, and the book as a whole.</summary>
internal sealed record Opening
{
    public required RawMarkup Stylesheet { get; init; }

    public required long RunId { get; init; }

    public required string CutOff { get; init; }

    public required string? FinishedAt { get; init; }

    public required string DurationRule { get; init; }

    public required bool IsWithdrawn { get; init; }

    /// <summary>Null unless the run waits for approval.</summary>
    public required string? HeldFor { get; init; }

    public required SegmentDetails WholeBook { get; init; }

    /// <summary>Null if the study has no segments.</summary>
    public required Overview? Overview { get; init; }

    public required Panel Reconciliation { get; init; }
}
