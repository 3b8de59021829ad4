using System.Text.RegularExpressions;
using LapsePipeline.Reporting.Views;
using OxyPlot;

namespace LapsePipeline.Reporting.Charts;

/// <summary>Turns a plot into SVG that can share a page with hundreds of others.</summary>
internal static partial class InlineSvg
{
    private static int _drawn;

    /// <returns>What lies between the opening and closing svg tags.</returns>
    public static RawMarkup Shapes(PlotModel plot, int width, int height)
    {
        var svg = SvgExporter.ExportToString(
            plot,
            width,
            height,
            isDocument: false,
            new TextMeasure()
        );
        var openingTag = svg.IndexOf("<svg", StringComparison.Ordinal);
        var start = svg.IndexOf('>', openingTag) + 1;
        var end = svg.LastIndexOf("</svg>", StringComparison.Ordinal);
        var shapes = svg[start..end].TrimEnd();

        var chartId = Interlocked.Increment(ref _drawn);
        return new RawMarkup(Tag().Replace(shapes, tag => Tidy(tag.Value, chartId)));
    }

    // Tenths of a pixel are enough. Charts share one page, so their clipping paths need ids of
    // their own: clipPath1 of the seventh chart becomes c7-1.
    private static string Tidy(string tag, int chartId) =>
        ExcessDigits()
            .Replace(tag, "")
            .Replace("id=\"clipPath", $"id=\"c{chartId}-", StringComparison.Ordinal)
            .Replace("#clipPath", $"#c{chartId}-", StringComparison.Ordinal)
            .TrimStart();

    /// <summary>A tag with the indentation before it. Labels lie between tags.</summary>
    [GeneratedRegex(@"\s*<[^>]+>")]
    private static partial Regex Tag();

    /// <summary>The 45 of 12.345. An opacity such as 0.086 keeps its digits.</summary>
    [GeneratedRegex(@"(?<=[1-9][0-9]*\.[0-9])[0-9]+")]
    private static partial Regex ExcessDigits();

    /// <summary>
    /// OxyPlot's own measure is of a narrower font than browsers use, which makes labels collide.
    /// These widths are those of DejaVu Sans, the widest font that stands in for Arial.
    /// </summary>
    private sealed class TextMeasure() : PdfRenderContext(1, 1, OxyColors.White), IRenderContext
    {
        private const char FirstEastAsianCharacter = '\u2E80';
        private const double LineHeightInEms = 1.15;

        OxySize IRenderContext.MeasureText(
            string text,
            string? fontFamily,
            double fontSize,
            double fontWeight
        ) => new(fontSize * text.Sum(WidthInEms), fontSize * LineHeightInEms);

        private static double WidthInEms(char character) =>
            character switch
            {
                >= FirstEastAsianCharacter or 'm' or 'M' or 'W' or '%' or '@' or '…' => 1,
                'w' or '=' or '+' or '<' or '>' or '#' or '&' => 0.85,
                'i' or 'j' or 'l' or 'I' or ' ' or ',' or '.' or ':' => 0.33,
                'f' or 'r' or 't' or '-' or '(' or ')' => 0.42,
                _ => char.IsUpper(character) ? 0.79 : 0.64,
            };
    }
}
