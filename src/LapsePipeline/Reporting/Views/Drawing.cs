namespace LapsePipeline.Reporting.Views;

/// <summary>A finished chart. Sizes are in pixels.</summary>
/// <param name="Description">What a screen reader says in its place.</param>
/// <param name="Shapes">The content of its svg element.</param>
internal sealed record Drawing(string Description, int Width, int Height, RawMarkup Shapes)
{
    private const double MaxEnlargement = 1.15;

    /// <summary>A chart stretches to fill its column, but no further than this.</summary>
    public string MaxWidth => $"{Width * MaxEnlargement:0}";

    /// <summary>Draws the same chart at another width.</summary>
    public Func<int, Drawing>? Redraw { get; init; }

    /// <summary>What a narrow screen shows in its place.</summary>
    public Drawing? ForPhone { get; init; }
}
