using System.Text.RegularExpressions;

namespace LapsePipeline.Tests.Manual;

/// <summary>A page of the manual, or the README.</summary>
/// <param name="Name">Its path within the checkout.</param>
internal sealed record ManualPage(string Name)
{
    private const string Fenced = @"^```(\w*) ?(\S*)\n(.*?)\n```$";

    public static IEnumerable<ManualPage> All =>
        Directory
            .EnumerateFiles(Repository.File("docs"), "*.md", SearchOption.AllDirectories)
            .Select(path => new ManualPage(
                Path.GetRelativePath(Repository.Root, path).Replace('\\', '/')
            ))
            .Append(new ManualPage("README.md"));

    public string Text => File.ReadAllText(Repository.File(Name)).ReplaceLineEndings("\n");

    /// <summary>File is the name after the language, as in "csv book.csv", or empty.</summary>
    public IEnumerable<(string Language, string File, string Text)> Blocks =>
        Regex
            .Matches(Text, Fenced, RegexOptions.Singleline | RegexOptions.Multiline)
            .Select(block => (block.Groups[1].Value, block.Groups[2].Value, block.Groups[3].Value));

    public IEnumerable<string> Links =>
        Regex.Matches(Prose, @"\]\(([^)\s]+)\)").Select(link => link.Groups[1].Value);

    /// <summary>As GitHub makes them from the headings.</summary>
    public IEnumerable<string> Anchors =>
        Regex
            .Matches(Prose, "^#+ (.*)$", RegexOptions.Multiline)
            .Select(heading =>
                Regex
                    .Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "")
                    .Replace(' ', '-')
            );

    private string Prose =>
        Regex.Replace(Text, Fenced, "", RegexOptions.Singleline | RegexOptions.Multiline);

    /// <summary>The file that a link of this page leads to.</summary>
    public ManualPage Follow(string link)
    {
        var file = link.Split('#')[0];
        var path =
            file == ""
                ? Repository.File(Name)
                : Path.GetFullPath(file, Path.GetDirectoryName(Repository.File(Name)));
        return new ManualPage(Path.GetRelativePath(Repository.Root, path).Replace('\\', '/'));
    }
}
