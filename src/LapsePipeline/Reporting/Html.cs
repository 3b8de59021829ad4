using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace LapsePipeline.Reporting;

/// <summary>Markup that is safe to emit. In <see cref="Of"/> every interpolated value is escaped, unless it is markup itself.</summary>
internal readonly record struct Html(string Markup)
{
    public static readonly Html None = new("");

    public static Html Of(Builder markup) => markup.Build();

    public static Html Join(IEnumerable<Html> parts) => new(string.Concat(parts.Select(part => part.Markup)));

    /// <param name="textColumns">How many leading columns hold words; the rest are aligned as numbers.</param>
    public static Html Table(string[] headings, IEnumerable<string[]> rows, int textColumns = 1)
    {
        Html Cells(string tag, string[] cells) => Join(cells.Select((cell, i) => Of($"<{tag}{new Html(i < textColumns ? " class=\"text\"" : "")}>{cell}</{tag}>")));
        return Of($"<div class=\"scroll\"><table><thead><tr>{Cells("th", headings)}</tr></thead><tbody>{rows.Select(row => Of($"<tr>{Cells("td", row)}</tr>"))}</tbody></table></div>\n");
    }

    [InterpolatedStringHandler]
    internal readonly struct Builder(int literalLength, int formattedCount)
    {
        private readonly StringBuilder _markup = new(literalLength + 16 * formattedCount);

        public void AppendLiteral(string markup) => _markup.Append(markup);

        public void AppendFormatted(Html markup) => _markup.Append(markup.Markup);

        public void AppendFormatted(IEnumerable<Html> parts) => AppendFormatted(Join(parts));

        public void AppendFormatted(string? text) => _markup.Append(WebUtility.HtmlEncode(Figures.Printable(text ?? "")));

        public void AppendFormatted(double number, string format = "N0") => _markup.Append(number.ToString(format));

        public Html Build() => new(_markup.ToString());
    }
}
