namespace LapsePipeline.Tests.Actuarial;

/// <summary>The books under Fixtures/figures, each with its settings.</summary>
internal static class FigureCase
{
    /// <param name="moreStudy">Entries for the Study section, each followed by a comma.</param>
    public static Workspace Run(string name, string moreStudy = "")
    {
        var workspace = new Workspace();
        var folder = Repository.File($"tests/LapsePipeline.Tests/Fixtures/figures/{name}");
        foreach (var file in Directory.GetFiles(folder))
            workspace.Write(Path.GetFileName(file), File.ReadAllBytes(file));

        var settings = File.ReadAllText(workspace["lapse.json"]);
        var studyOpens = settings.IndexOf(
            '{',
            settings.IndexOf("\"Study\"", StringComparison.Ordinal)
        );
        workspace.Configure(settings.Insert(studyOpens + 1, moreStudy));
        workspace.Load(workspace["book.csv"]);
        workspace.Run();
        return workspace;
    }
}
