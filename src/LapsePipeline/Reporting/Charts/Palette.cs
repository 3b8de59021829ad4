using LapsePipeline.Reporting.Views;
using OxyPlot;

namespace LapsePipeline.Reporting.Charts;

/// <summary>
/// Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness. Each
/// colour also has its own marker. Colours are known by number, and repeat after the last.
/// </summary>
internal static class Palette
{
    private static readonly Swatch[] Swatches =
    [
        new("#0072B2", MarkerType.Circle, "●"),
        new("#D55E00", MarkerType.Square, "■"),
        new("#009E73", MarkerType.Triangle, "▲"),
        new("#CC79A7", MarkerType.Diamond, "◆"),
        new("#E69F00", MarkerType.Circle, "●"),
        new("#000000", MarkerType.Square, "■"),
    ];

    public static int Size => Swatches.Length;

    public static OxyColor Colour(int colour) => OxyColor.Parse(At(colour).Hex);

    public static MarkerType Marker(int colour) => At(colour).Marker;

    /// <summary>The first name has colour 0, the second colour 1, and so on.</summary>
    public static List<LegendEntry> Legend(IEnumerable<string> names) =>
        [.. names.Select((name, i) => new LegendEntry(name, At(i).Hex, At(i).Glyph))];

    private static Swatch At(int colour) => Swatches[colour % Size];

    /// <param name="Glyph">The marker as a character, for legends.</param>
    private sealed record Swatch(string Hex, MarkerType Marker, string Glyph);
}
