using LapsePipeline.Reporting.Views;
using LapsePipeline.Survival;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace LapsePipeline.Reporting.Charts;

/// <summary>A bar or a heat map's cell, in the units of its chart's axes.</summary>
internal sealed record Box
{
    public required double Left { get; init; }

    public required double Right { get; init; }

    public required double Bottom { get; init; }

    public required double Top { get; init; }

    public required OxyColor Fill { get; init; }
}

/// <summary>
/// One SVG chart, with the few kinds of mark that the report uses. A colour is a number in the
/// <see cref="Palette"/>.
/// </summary>
internal sealed class Chart
{
    /// <summary>The width, in pixels, of a chart across the page.</summary>
    public const int Wide = 900;

    /// <summary>The width of each of two charts side by side.</summary>
    public const int Half = 450;

    /// <summary>In characters. A longer one loses its middle.</summary>
    public const int LongestLabel = 56;

    // Out of 255.
    private const byte BandOpacity = 45;
    private const byte ShadeOpacity = 22;

    private static readonly OxyColor TextColour = OxyColor.Parse("#333333");
    private static readonly OxyColor RuleColour = OxyColor.Parse("#777777");
    private static readonly OxyColor FrameColour = OxyColor.Parse("#BBBBBB");
    private static readonly OxyColor GridColour = OxyColor.Parse("#EEEEEE");

    private readonly string _description;
    private readonly PlotModel _plot = new()
    {
        DefaultFont = "Arial, Helvetica, sans-serif",
        DefaultFontSize = 12,
        TextColor = TextColour,
        PlotAreaBorderColor = FrameColour,
        Padding = new OxyThickness(left: 6, top: 10, right: 16, bottom: 6),
    };

    public Chart(string description, Axis horizontal, Axis vertical)
    {
        _description = description;
        AddAxis(horizontal, AxisPosition.Bottom);
        AddAxis(vertical, AxisPosition.Left);
    }

    /// <summary>An axis of numbers. Whatever is not given is chosen to suit the data.</summary>
    public static LinearAxis Scale(
        string title,
        string format,
        double minimum = double.NaN,
        double maximum = double.NaN,
        double step = double.NaN
    ) =>
        new()
        {
            Title = title,
            StringFormat = format,
            Minimum = minimum,
            Maximum = maximum,
            MajorStep = step,
            MinorStep = step,
            MinimumPadding = 0.05,
            MaximumPadding = 0.06,
            IntervalLength = 50,
        };

    /// <summary>An axis on which row i has the i-th label, from the top.</summary>
    public static LinearAxis Labels(
        IReadOnlyList<string> labels,
        string? title = null,
        int step = 1
    ) =>
        new()
        {
            Title = title,
            Minimum = -0.5,
            Maximum = labels.Count - 0.5,
            MajorStep = step,
            MinorStep = step,
            StartPosition = 1,
            EndPosition = 0,
            LabelFormatter = row => AsLabel(labels.ElementAtOrDefault((int)Math.Round(row)) ?? ""),
        };

    /// <summary>
    /// Labels from left to right, such as years or months, of which a few are written.
    /// </summary>
    public static LinearAxis Steps(IReadOnlyList<string> labels, string title)
    {
        const int Room = 56;
        var letters = labels.Select(label => label.Length + 2).DefaultIfEmpty(1).Max();
        var axis = Labels(
            labels,
            title,
            step: Math.Max(1, (int)Math.Ceiling((double)labels.Count * letters / Room))
        );
        (axis.StartPosition, axis.EndPosition) = (0, 1);
        return axis;
    }

    /// <summary>
    /// A fitted curve with its band: solid up to <paramref name="lastObserved"/> and dashed beyond.
    /// </summary>
    public void Curve(
        int colour,
        IEnumerable<(double X, Estimate? Y)> points,
        double lastObserved = double.PositiveInfinity
    )
    {
        var ink = Palette.Colour(colour);
        var line = new List<DataPoint>();
        var band = new AreaSeries
        {
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
            StrokeThickness = 0,
            Fill = OxyColor.FromAColor(BandOpacity, ink),
        };

        foreach (var (x, y) in points)
        {
            if (y is null)
                continue;

            line.Add(new DataPoint(x, y.Value));
            if (y is { Lower: { } lower, Upper: { } upper })
            {
                band.Points.Add(new DataPoint(x, lower));
                band.Points2.Add(new DataPoint(x, upper));
            }
        }

        if (band.Points.Count > 1)
            _plot.Series.Add(band);

        // The dashes start from the last solid point, so that the two parts meet.
        var solid = line.FindAll(point => point.X <= lastObserved);
        AddLine(ink, solid, LineStyle.Solid, thickness: 1.8);
        AddLine(ink, line.Skip(solid.Count - 1), LineStyle.Dash, thickness: 1.5);
    }

    /// <summary>Points with their limits as whiskers. One that is unknown is left out.</summary>
    /// <param name="isAcross">Values run across the page, and positions down it.</param>
    /// <param name="isHollow">The sign of an extrapolated value.</param>
    /// <param name="isSmall">For a chart with a hundred points or more.</param>
    public void Points(
        int colour,
        IEnumerable<(double Position, Estimate? Value)> points,
        bool isAcross = false,
        bool isHollow = false,
        bool isSmall = false
    )
    {
        DataPoint At(double position, double value) =>
            isAcross ? new DataPoint(value, position) : new DataPoint(position, value);

        var ink = Palette.Colour(colour);
        var whiskers = new List<DataPoint>();
        var marks = new ScatterSeries
        {
            MarkerType = Palette.Marker(colour),
            MarkerSize = isSmall ? 1.6 : 3.5,
            MarkerFill = isHollow ? OxyColors.White : ink,
            MarkerStroke = ink,
            MarkerStrokeThickness = 1.2,
        };

        foreach (var (position, estimate) in points)
        {
            if (estimate is null)
                continue;

            var centre = At(position, estimate.Value);
            marks.Points.Add(new ScatterPoint(centre.X, centre.Y));

            // The whiskers are one line, which an undefined point breaks.
            if (estimate is { Lower: { } lower, Upper: { } upper })
                whiskers.AddRange([At(position, lower), At(position, upper), DataPoint.Undefined]);
        }

        AddLine(ink, whiskers, LineStyle.Solid, thickness: 1);
        _plot.Series.Add(marks);
    }

    public void Boxes(IEnumerable<Box> boxes, bool isOutlined = true)
    {
        var series = new RectangleBarSeries
        {
            StrokeColor = OxyColors.White,
            StrokeThickness = isOutlined ? 1 : 0,
            LabelFormatString = null,
        };
        foreach (var box in boxes)
        {
            var item = new RectangleBarItem(box.Left, box.Bottom, box.Right, box.Top);
            item.Color = box.Fill;
            series.Items.Add(item);
        }

        _plot.Series.Add(series);
    }

    public void ShadeBeyond(double lastObserved)
    {
        var shade = new RectangleAnnotation
        {
            MinimumX = lastObserved,
            Fill = OxyColor.FromAColor(ShadeOpacity, OxyColors.Black),
            Layer = AnnotationLayer.BelowSeries,
        };
        _plot.Annotations.Add(shade);
    }

    /// <summary>A line right across the chart, to compare the marks with.</summary>
    public void Rule(double at, bool isUpright)
    {
        var rule = new LineAnnotation
        {
            Type = isUpright ? LineAnnotationType.Vertical : LineAnnotationType.Horizontal,
            X = at,
            Y = at,
            Color = RuleColour,
            LineStyle = LineStyle.Solid,
            Layer = AnnotationLayer.BelowSeries,
        };
        _plot.Annotations.Add(rule);
    }

    public Drawing Draw(int width, int height)
    {
        var shapes = InlineSvg.Shapes(_plot, width, height);

        // OxyPlot does not throw: it draws the error's text in place of the chart.
        if (_plot.GetLastPlotException() is { } error)
        {
            var message = $"The chart '{_description}' could not be drawn.";
            throw new InvalidOperationException(message, error);
        }

        return new Drawing(_description, width, height, shapes)
        {
            Redraw = other => Draw(other, height),
        };
    }

    private static string AsLabel(string text)
    {
        // OxyPlot reads ^{ and _{ as raised and lowered text. A zero-width space parts them.
        var literal = Figures.Printable(text).Replace("{", "\u200B{", StringComparison.Ordinal);
        var label = literal.ReplaceLineEndings(" ");
        if (label.Length <= LongestLabel)
            return label;

        var letters = label.EnumerateRunes().ToList();
        var kept = LongestLabel / 2 - 1;
        return $"{string.Concat(letters.Take(kept))}…{string.Concat(letters.TakeLast(kept))}";
    }

    private void AddAxis(Axis axis, AxisPosition position)
    {
        axis.Position = position;
        axis.MinorTickSize = 0;
        axis.TicklineColor = FrameColour;
        axis.AxisTitleDistance = 8;
        axis.ClipTitle = false;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = GridColour;
        _plot.Axes.Add(axis);
    }

    private void AddLine(
        OxyColor ink,
        IEnumerable<DataPoint> points,
        LineStyle style,
        double thickness
    )
    {
        var line = new LineSeries
        {
            Color = ink,
            LineStyle = style,
            StrokeThickness = thickness,
        };
        line.Points.AddRange(points);
        if (line.Points.Count > 1)
            _plot.Series.Add(line);
    }
}
