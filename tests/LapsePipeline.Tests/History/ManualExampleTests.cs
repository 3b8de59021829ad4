using System.Text.RegularExpressions;
using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Tests.History;

public class ManualExampleTests
{
    [Fact]
    public void The_three_policies_have_the_counts_that_the_manual_gives()
    {
        var page = File.ReadAllText(Repository.File("docs/methods/changing-factors.md"));
        using var workspace = new Workspace(
            """
            { "Input": { "Columns": { "AsAtDate": "as_at" } },
              "Study": { "Factors": [{ "Name": "pay", "Timing": "Current", "Missing": "OwnLevel" }] } }
            """
        );

        workspace.LoadText(Regex.Match(page, "```csv book.csv\n([^`]+)").Groups[1].Value);
        workspace.Run("2024-07-31");

        var levels = workspace
            .Rows<MonthlyCountRow>()
            .Where(row => row.RiskGroup != "baseline")
            .GroupBy(row => row.RiskGroup)
            .ToList();
        Assert.Equal(3, levels.Count);
        Assert.All(levels, level =>
            Assert.Contains(
                $"| `{level.Key}` | {level.Sum(row => row.AtRisk)} | "
                    + $"{level.Sum(row => row.Lapses)} |",
                page
            )
        );
    }
}
