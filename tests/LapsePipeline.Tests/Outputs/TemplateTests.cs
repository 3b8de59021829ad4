using System.Text.RegularExpressions;
using LapsePipeline.Reporting;
using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Views;

namespace LapsePipeline.Tests.Outputs;

public class TemplateTests
{
    [Fact]
    public void Text_is_printable_and_escaped_in_every_place_that_a_segment_has_for_it()
    {
        const string Text = "<q>\"\u202E{{ model }}";
        const string Escaped = "&lt;q&gt;&quot;\uFFFD{{ model }}";
        var chart = new Drawing(Text, Width: 10, Height: 10, new RawMarkup("<g/>"));
        var panel = new Panel
        {
            Title = Text,
            Explanation = Text,
            ChartRows = [new ChartRow(chart) { Legend = Palette.Legend([Text]) }],
            FoldedTable = new Table
            {
                Headings = [Text],
                Rows =
                [
                    [Text],
                ],
            },
        };
        var segment = new SegmentDetails
        {
            Number = 1,
            Label = Text,
            Policies = "1",
            Tiles = [new Tile(Text, Text, Text)],
            Actions = [Text],
            LeadingPanels = [],
            Findings = [Text],
            Warnings = [Text],
            TechnicalWarnings = [Text],
            Panels = [panel],
        };

        var html = HtmlTemplates.Render("segment", segment);

        Assert.Equal(14, Regex.Count(html, Regex.Escape(Escaped)));
        Assert.DoesNotContain("<q>", html);
        Assert.Contains("<g/></svg>", html);
    }

    [Fact]
    public void A_name_that_the_view_lacks_is_an_error_and_not_a_gap()
    {
        var misspelt = new { Relaese = "1.0.0" };
        var error = Assert.Throws<InvalidOperationException>(() =>
            HtmlTemplates.Render("closing", misspelt)
        );
        Assert.Contains("Release", error.Message);
    }
}
