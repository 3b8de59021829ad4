using System.Text;
using LapsePipeline.Intake.Formats;

namespace LapsePipeline.Tests.Intake;

/// <summary>The quick split of plain lines, and the hand-over to the parser.</summary>
public class PlainLinesTests
{
    private static readonly string[] Pieces = ["a", "42", "é", "", ",", ",", "\n", "\r\n"];

    [Fact]
    public void The_lines_split_and_the_rest_are_together_the_whole_text()
    {
        var random = new Random(17);
        var linesSplit = 0;
        for (var trial = 0; trial < 2000; trial++)
        {
            var text = string.Concat(random.GetItems(Pieces, random.Next(200)));
            var needsParser = random.GetItems(["", "\"", "\r", "\u0001"], 1)[0];
            text = text.Insert(random.Next(text.Length + 1), needsParser);

            using var lines = new PlainLines(new StringReader(text), ',', random.Next(8, 70));
            var position = 0;
            while (lines.Read())
            {
                var line = text[position..(text.IndexOf('\n', position) + 1)];
                Assert.Equal(line.TrimEnd('\n', '\r').Split(','), Fields(lines));
                Assert.DoesNotContain('"', line);
                position += lines.Length;
                linesSplit++;
            }

            Assert.Equal(text[position..], lines.Rest().ReadToEnd());
        }

        Assert.True(linesSplit > 10_000);
    }

    [Theory]
    [InlineData("\n", "\"a,b\",c", "a,b|c")]
    [InlineData("\r\n", "\"a\r\nb\",c", "a\r\nb|c")]
    [InlineData("\n", "a,b\rc,d", "a|b", "c|d")]
    [InlineData("\r\n", " a ,=\"007\"", "a|007")]
    public void An_odd_row_far_into_a_file_loses_no_row_around_it(
        string lineEnd,
        string odd,
        params string[] read
    )
    {
        var plain = Enumerable.Range(0, 60_000).Select(row => $"P{row},{row % 7}").ToList();
        using var workspace = new Workspace();
        var path = workspace.Write(
            "t.csv",
            string.Join(lineEnd, ["id,n", .. plain, odd, .. plain])
        );

        var cells = plain.ConvertAll(row => row.Replace(',', '|'));
        Assert.Equal([.. cells, .. read, .. cells], TableCells.Read(path));
    }

    [Fact]
    public void Rejects_keep_their_line_numbers_before_and_after_the_parser_takes_over()
    {
        var text = new StringBuilder(Workspace.Header);
        for (var line = 2; line <= 40_000; line++)
        {
            text.Append(
                line switch
                {
                    3 or 15_000 or 39_000 => $"P{line},2020-02-30,,30,Low\n",
                    5 or 12_000 or 35_000 => "\n",
                    25_000 => $"\"P{line}\",2020-01-01,,30,Low\n",
                    _ => $"P{line},2020-01-01,,30,Low\n",
                }
            );
        }

        using var workspace = new Workspace();
        workspace.LoadText(text.ToString());

        Assert.Equal([3, 15_000, 39_000], workspace.Rejects().Select(reject => reject.Line));
        Assert.Equal(39_999 - 6, workspace.Book().Count);
    }

    private static IEnumerable<string> Fields(PlainLines lines) =>
        Enumerable.Range(0, lines.FieldCount).Select(field => lines[field].ToString());
}
