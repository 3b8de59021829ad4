using System.Text.RegularExpressions;

namespace LapsePipeline.Tests.Manual;

/// <summary>
/// Runs each guide and each page of methods from top to bottom, in an empty directory. A block with
/// a file's name is written to it, sh and sql are run, and output must be in what the last of
/// those gave.
/// </summary>
public class ExampleTests
{
    public static TheoryData<string> Pages =>
        [
            .. ManualPage
                .All.Select(page => page.Name)
                .Where(name => name.Contains("/guides/") || name.Contains("/methods/")),
        ];

    [Theory]
    [MemberData(nameof(Pages))]
    [Trait("Category", "Slow")]
    public void A_pages_commands_and_queries_give_what_it_shows(string page)
    {
        using var workspace = new Workspace();
        File.Delete(workspace["lapse.json"]);
        var output = "";

        foreach (var (language, file, text) in new ManualPage(page).Blocks)
        {
            if (file != "")
                workspace.Write(file, text + "\n");
            else if (language == "sh")
                output = Shell(workspace, text);
            else if (language == "sql")
                output = Rows(workspace, text);
            else if (language == "output")
                Assert.All(text.Split(["\n", "..."], StringSplitOptions.None), part =>
                    Assert.Contains(Squeezed(part), Squeezed(output))
                );
        }

        Assert.True(output != "" || !page.Contains("/guides/"), "A guide has something to run.");
    }

    private static string Squeezed(string text) => Regex.Replace(text, @"\s+", " ").Trim();

    private static string Shell(Workspace workspace, string script)
    {
        var lapse = $"lapse() {{ '{Executable.Lapse[0]}' '{Executable.Lapse[1]}' \"$@\"; }}";
        using var shell = new Executable(
            workspace.Root,
            [Executable.Require("bash"), "-ec"],
            [$"exec 2>&1; {lapse}\n{script}"]
        ).Wait();
        Assert.True(shell.ExitCode == 0, $"{script}\n{shell.Output}");
        return shell.Output;
    }

    private static string Rows(Workspace workspace, string query)
    {
        using var results = workspace.Open();
        using var reader = results.ExecuteReader(query);
        var columns = Enumerable.Range(0, reader.FieldCount).ToList();
        List<string> lines = [string.Join(' ', columns.Select(reader.GetName))];
        while (reader.Read())
            lines.Add(string.Join(' ', columns.Select(reader.GetValue)));
        Assert.True(lines.Count > 1, $"No rows for {query}");
        return string.Join('\n', lines);
    }
}
