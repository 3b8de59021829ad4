using System.Text.RegularExpressions;

namespace LapsePipeline.Tests.Actuarial;

public class TutorialTests
{
    [Fact]
    [Trait("Category", "Slow")]
    public void Its_steps_lead_to_next_years_ratio()
    {
        using var workspace = new Workspace();
        File.Delete(workspace["lapse.json"]);
        var tutorial = File.ReadAllText(Repository.File("docs/tutorial.md"));
        var answers = new List<double>();

        foreach (
            Match block in Regex.Matches(tutorial, @"```(\w+)\n(.*?)\n```", RegexOptions.Singleline)
        )
        {
            var text = block.Groups[2].Value;
            if (block.Groups[1].Value == "json")
                workspace.Configure(text);
            else if (block.Groups[1].Value == "sql")
                answers.Add(workspace.One<double>(text));
            else
                Array.ForEach(text.Split('\n'), line =>
                    workspace.Lapse(line.Split(' ')[1..]).Succeeded()
                );
        }

        Assert.Equal(2, answers.Count);

        // A rate of 17% or so, raised by a fifth, costs about a seventh of the years in force.
        Assert.InRange(answers[0], 0.8, 0.9);

        // About 4,000 lapses in the year give a standard error of 1.6%.
        Near.Absolute(1, answers[1], 0.05);
        Assert.Contains("That is in line.", File.ReadAllText(workspace["2025.html"]));
        Assert.True(File.Exists(workspace["basis-2025.xlsx"]));
    }
}
