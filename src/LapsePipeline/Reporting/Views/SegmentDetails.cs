namespace LapsePipeline.Reporting.Views;

/// <summary>All that the report shows of one segment, or of the whole book.</summary>
internal sealed record SegmentDetails
{
    /// <summary>Its place among the run's segments, from 0 for the whole book.</summary>
    public required int Number { get; init; }

    public required string Label { get; init; }

    public required string Policies { get; init; }

    public required IReadOnlyList<Tile> Tiles { get; init; }

    public required IReadOnlyList<string> Actions { get; init; }

    public required IReadOnlyList<string> Findings { get; init; }

    /// <summary>In plain words, for the first screen.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>In full, those that have more to say to whoever runs the study.</summary>
    public required IReadOnlyList<string> TechnicalWarnings { get; init; }

    /// <summary>Those that come before the findings.</summary>
    public required IReadOnlyList<Panel> LeadingPanels { get; init; }

    public required IReadOnlyList<Panel> Panels { get; init; }
}

/// <summary>One headline figure, with its name above and a line of context below.</summary>
internal sealed record Tile(string Name, string Figure, string Context);
