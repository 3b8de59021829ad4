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

/// <summary>The table with a line for each segment.</summary>
/// <param name="ChartedSegments">How many of them have details further down the page.</param>
internal sealed record Overview(IReadOnlyList<OverviewRow> Rows, int ChartedSegments);

internal sealed record OverviewRow
{
    /// <summary>The <see cref="SegmentDetails.Number"/> to link to.</summary>
    public required int Number { get; init; }

    public required string Label { get; init; }

    public required bool IsCharted { get; init; }

    public required string Model { get; init; }

    public required string Policies { get; init; }

    public required string Median { get; init; }

    public required string ForecastLapses { get; init; }

    public required string Warnings { get; init; }
}

/// <summary>The page after the last segment.</summary>
/// <param name="Release">The version that made the run, without its commit.</param>
internal sealed record Closing(string Release);
