using System.Text.RegularExpressions;
using LapsePipeline.Survival;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace LapsePipeline.Reporting;

/// <summary>One SVG chart, with the few kinds of mark that the report uses.</summary>
internal sealed partial class Chart
{
    /// <summary>Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness. Each colour also has its own marker.</summary>
    public static readonly (string Colour, MarkerType Marker, string Glyph)[] Palette =
    [
        ("#0072B2", MarkerType.Circle, "●"), ("#D55E00", MarkerType.Square, "■"), ("#009E73", MarkerType.Triangle, "▲"),
        ("#CC79A7", MarkerType.Diamond, "◆"), ("#E69F00", MarkerType.Circle, "●"), ("#000000", MarkerType.Square, "■"),
    ];

    private static readonly OxyColor Ink = OxyColor.Parse("#333333");
    private static int _drawn;
    private readonly PlotModel _plot = new() { DefaultFont = "Arial, Helvetica, sans-serif", DefaultFontSize = 12, TextColor = Ink, PlotAreaBorderColor = OxyColor.Parse("#BBBBBB"), Padding = new OxyThickness(6, 10, 16, 6) };
    private readonly string _description;

    public Chart(string description, Axis horizontal, Axis vertical)
    {
        _description = description;
        (horizontal.Position, vertical.Position) = (AxisPosition.Bottom, AxisPosition.Left);
        foreach (var axis in new[] { horizontal, vertical })
        {
            (axis.MinorTickSize, axis.TicklineColor, axis.AxisTitleDistance, axis.ClipTitle) = (0, OxyColor.Parse("#BBBBBB"), 8, false);
            (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, OxyColor.Parse("#EEEEEE"));
            _plot.Axes.Add(axis);
        }
    }

    public static LinearAxis Scale(string title, string format, double minimum = double.NaN, double maximum = double.NaN, double step = double.NaN) =>
        new() { Title = title, StringFormat = format, Minimum = minimum, Maximum = maximum, MajorStep = step, MinorStep = step, MinimumPadding = 0.05, MaximumPadding = 0.06, IntervalLength = 50 };

    /// <summary>Row i of a chart has the i-th label, from the top.</summary>
    public static LinearAxis Labels(IReadOnlyList<string> labels, string? title = null, int step = 1) => new()
    {
        Title = title,
        Minimum = -0.5,
        Maximum = labels.Count - 0.5,
        MajorStep = step,
        MinorStep = step,
        StartPosition = 1,
        EndPosition = 0,

        // OxyPlot reads ^{ and _{ as raised and lowered text.
        LabelFormatter = row => Figures.Printable(labels.ElementAtOrDefault((int)Math.Round(row)) ?? "").Replace("{", "\u200B{", StringComparison.Ordinal).ReplaceLineEndings(" ") is var label && label.Length > 44
            ? string.Concat(label.EnumerateRunes().Take(42)) + "…"
            : label,
    };

    /// <summary>A fitted curve with its band: solid up to <paramref name="lastObserved"/> and dashed beyond.</summary>
    public void Curve(int colour, IEnumerable<(double X, Estimate? Y)> points, double lastObserved = double.PositiveInfinity)
    {
        var known = points.Where(point => point.Y is not null).Select(point => (point.X, Y: point.Y ?? new Estimate(0, null, null))).ToList();
        var band = new AreaSeries { Color = OxyColors.Transparent, Color2 = OxyColors.Transparent, StrokeThickness = 0, Fill = OxyColor.FromAColor(45, Colour(colour)) };
        foreach (var (x, y) in known)
        {
            if (y is not { Lower: { } lower, Upper: { } upper }) continue;
            band.Points.Add(new DataPoint(x, lower));
            band.Points2.Add(new DataPoint(x, upper));
        }

        if (band.Points.Count > 1) _plot.Series.Add(band);
        Line(Colour(colour), known.Where(point => point.X <= lastObserved).Select(point => new DataPoint(point.X, point.Y.Value)), LineStyle.Solid, 1.8);
        Line(Colour(colour), known.Where(point => point.X >= lastObserved).Select(point => new DataPoint(point.X, point.Y.Value)), LineStyle.Dash, 1.5);
    }

    /// <summary>Points with their limits as whiskers. Hollow points are extrapolated.</summary>
    public void Points(int colour, IEnumerable<(double Position, Estimate Value)> points, bool isAcross = false, bool isHollow = false)
    {
        DataPoint At(double position, double value) => isAcross ? new DataPoint(value, position) : new DataPoint(position, value);
        var marks = new ScatterSeries
        {
            MarkerType = Palette[colour % Palette.Length].Marker,
            MarkerSize = 3.5,
            MarkerFill = isHollow ? OxyColors.White : Colour(colour),
            MarkerStroke = Colour(colour),
            MarkerStrokeThickness = 1.2,
        };
        var whiskers = new List<DataPoint>();
        foreach (var (position, estimate) in points)
        {
            marks.Points.Add(new ScatterPoint(At(position, estimate.Value).X, At(position, estimate.Value).Y));
            if (estimate is { Lower: { } lower, Upper: { } upper }) whiskers.AddRange([At(position, lower), At(position, upper), DataPoint.Undefined]);
        }

        Line(Colour(colour), whiskers, LineStyle.Solid, 1);
        _plot.Series.Add(marks);
    }

    public void Boxes(IEnumerable<(double Left, double Right, double Bottom, double Top, OxyColor Fill)> boxes, bool isOutlined = true)
    {
        var series = new RectangleBarSeries { StrokeColor = OxyColors.White, StrokeThickness = isOutlined ? 1 : 0, LabelFormatString = null };
        foreach (var box in boxes) series.Items.Add(new RectangleBarItem(box.Left, box.Bottom, box.Right, box.Top) { Color = box.Fill });
        _plot.Series.Add(series);
    }

    public void ShadeBeyond(double lastObserved) => _plot.Annotations.Add(new RectangleAnnotation
    {
        MinimumX = lastObserved,
        Fill = OxyColor.FromAColor(22, OxyColors.Black),
        Layer = AnnotationLayer.BelowSeries,
    });

    public void Rule(double at, bool isUpright) => _plot.Annotations.Add(new LineAnnotation
    {
        Type = isUpright ? LineAnnotationType.Vertical : LineAnnotationType.Horizontal,
        X = at,
        Y = at,
        Color = OxyColor.Parse("#777777"),
        LineStyle = LineStyle.Solid,
        Layer = AnnotationLayer.BelowSeries,
    });

    public Html Draw(int width, int height)
    {
        var svg = SvgExporter.ExportToString(_plot, width, height, isDocument: false, new TextMeasure());
        if (_plot.GetLastPlotException() is { } error) throw new InvalidOperationException($"The chart '{_description}' could not be drawn.", error);

        // Inline charts share one page, so their clipping paths need ids of their own. Tenths of a pixel are enough.
        var id = Interlocked.Increment(ref _drawn);
        var body = svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..];
        body = Tag().Replace(body, tag => ExcessDigits().Replace(tag.Value, "").Replace("id=\"clipPath", $"id=\"c{id}-", StringComparison.Ordinal).Replace("#clipPath", $"#c{id}-", StringComparison.Ordinal).TrimStart());
        return Html.Of($"<svg role=\"img\" aria-label=\"{_description}\" viewBox=\"0 0 {width:0} {height:0}\" style=\"max-width:{width * 1.15:0}px\">{new Html(body)}");
    }

    private static OxyColor Colour(int index) => OxyColor.Parse(Palette[index % Palette.Length].Colour);

    private void Line(OxyColor colour, IEnumerable<DataPoint> points, LineStyle style, double thickness)
    {
        var line = new LineSeries { Color = colour, LineStyle = style, StrokeThickness = thickness };
        line.Points.AddRange(points);
        if (line.Points.Count > 1) _plot.Series.Add(line);
    }

    /// <summary>OxyPlot's own measure is of a narrower font than browsers use, which makes labels collide.</summary>
    private sealed class TextMeasure() : PdfRenderContext(1, 1, OxyColors.White), IRenderContext
    {
        OxySize IRenderContext.MeasureText(string text, string? fontFamily, double fontSize, double fontWeight) =>
            new(fontSize * text.Sum(c => c >= '\u2E80' ? 1 : char.IsUpper(c) || c == '%' ? 0.75 : 0.54), fontSize * 1.15);
    }

    [GeneratedRegex(@"\s*<[^>]+>")]
    private static partial Regex Tag();

    [GeneratedRegex(@"(?<=[1-9][0-9]*\.[0-9])[0-9]+")]
    private static partial Regex ExcessDigits();
}
