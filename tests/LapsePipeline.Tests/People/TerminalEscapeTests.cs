using LapsePipeline.Reporting.Exports;

namespace LapsePipeline.Tests.People;

public class TerminalEscapeTests
{
    // Clear the screen, by ESC and by the one-character form; ring the bell; write right to left.
    private const string Escapes = "\u001B[2J\u009B2J\u0007\u202E";
    private const string Id = $"P{Escapes}1";

    [Theory]
    [InlineData("a\u001B[2Jb", "a\uFFFD[2Jb")]
    [InlineData("over\rwrite", "over\uFFFDwrite")]
    [InlineData("two\r\nlines\tand a tab", "\"two\r\nlines\tand a tab\"")]
    [InlineData("Zoë 保", "Zoë 保")]
    public void A_cell_keeps_text_and_loses_what_steers_a_terminal(string text, string cell) =>
        Assert.Equal(cell, Csv.Cell(text));

    [Fact]
    [Trait("Category", "Slow")]
    public void No_command_passes_on_the_escapes_in_an_id_or_a_value()
    {
        using var workspace = Workspace.Demo();
        workspace.Run();
        var rows = $"{Id},1998-03-10,,29,{Escapes}\n{Id}2,{Escapes},,29,Low\n";
        workspace.Write("odd.csv", Workspace.Header + rows);
        workspace.Write("one.csv", Workspace.Header + $"{Id},1998-03-10,,29,{Escapes}\n");
        string[][] commands =
        [
            ["predict", "odd.csv"],
            ["load", "odd.csv"],
            ["rejects"],
            ["rejects", "--json"],
            ["load", "one.csv"],
            ["policies", Id],
            ["policies", Id, "--json"],
            ["policies", $"{Id}3"],
            ["erase", Id, $"{Id}3"],
            ["erase", Id, "--json"],
        ];

        var printed = commands.Select(workspace.Lapse).Select(run => run.Output + run.Errors);

        Assert.All(printed, text => Assert.DoesNotMatch("[\u001B\u009B\u0007\u202E]", text));
    }

    [Theory]
    [InlineData("text")]
    [InlineData("json")]
    [Trait("Category", "Slow")]
    public void The_log_does_not_pass_on_the_escapes_in_a_files_name(string format)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows allows no such name");
        using var workspace = new Workspace("""{ "Logging": { "Level": "Information" } }""");
        var file = workspace.Write($"a{Escapes}.csv", Workspace.Header + "P1,2020-01-01,,29,Low\n");

        var log = workspace.Lapse("load", file, "--log-format", format).Succeeded().Errors;

        Assert.Contains("[2J", log);
        Assert.DoesNotMatch("[\u001B\u009B\u0007\u202E]", log);
    }
}
