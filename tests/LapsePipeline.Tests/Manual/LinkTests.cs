using System.Text.RegularExpressions;

namespace LapsePipeline.Tests.Manual;

public class LinkTests
{
    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading_that_exist()
    {
        var broken =
            from page in ManualPage.All
            from link in page.Links
            where
                !link.StartsWith("https://", StringComparison.Ordinal)
                && !Exists(page.Follow(link), link)
            select $"{page.Name}: {link}";

        Assert.Equal("", string.Join('\n', broken));
    }

    [Fact]
    public void The_readme_lists_every_page()
    {
        var readme = new ManualPage("README.md");

        Assert.Empty(ManualPage.All.Except([readme, .. readme.Links.Select(readme.Follow)]));
    }

    [Fact]
    public void Every_page_that_a_message_or_a_comment_names_exists()
    {
        var named = Directory
            .EnumerateFiles(Repository.File("src"), "*.cs", SearchOption.AllDirectories)
            .SelectMany(file =>
                Regex
                    .Matches(File.ReadAllText(file), @"docs/[\w/-]+\.md")
                    .Select(match => match.Value)
            )
            .ToHashSet();

        Assert.Contains("docs/settings.md", named);
        Assert.Empty(named.Except(ManualPage.All.Select(page => page.Name)));
    }

    private static bool Exists(ManualPage target, string link) =>
        Path.Exists(Repository.File(target.Name))
        && (link.Split('#') is not [_, var anchor] || target.Anchors.Contains(anchor));
}
