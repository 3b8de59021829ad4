namespace LapsePipeline.Reporting.Views;

internal sealed record Table
{
    public required IReadOnlyList<string> Headings { get; init; }

    public required IReadOnlyList<string[]> Rows { get; init; }

    /// <summary>How many leading columns hold words; the rest are aligned as numbers.</summary>
    public int TextColumns { get; init; } = 1;

    /// <summary>Where the explorer serves it as a file.</summary>
    public string? Download { get; init; }
}
