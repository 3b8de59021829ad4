namespace LapsePipeline.Reporting;

/// <summary>The frame around each chart of the report.</summary>
internal static class Panels
{
    public const int Wide = 900, Half = 450;

    public static Html Section(string title, string explanation, Html charts, Html table) =>
        Html.Of($"<section><h3>{title}</h3><p class=\"note\">{explanation}</p>{charts}<details class=\"data\"><summary>Table</summary>{table}</details></section>\n");

    public static Html Legend(IEnumerable<string> names) => Html.Of($"<p class=\"legend\">{names.Select((name, i) =>
        Html.Of($"<span><b style=\"color:{Chart.Palette[i % Chart.Palette.Length].Colour}\">{Chart.Palette[i % Chart.Palette.Length].Glyph}</b> {name}</span>"))}</p>");

    public static Html SideBySide(Html left, Html right) => Html.Of($"<div class=\"pair\"><div>{left}</div><div>{right}</div></div>");
}
