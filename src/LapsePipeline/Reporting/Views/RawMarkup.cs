using LapsePipeline.Reporting.Charts;

namespace LapsePipeline.Reporting.Views;

/// <summary>
/// Goes into the page unescaped, so it is only for the stylesheet and for the SVG that a
/// <see cref="Chart"/> drew, whose labels are already escaped.
/// </summary>
internal sealed record RawMarkup(string Text);
