namespace LapsePipeline.Tests.Actuarial;

/// <summary>The books under Fixtures/figures, each with its settings.</summary>
internal static class FigureCase
{
    /// <param name="moreStudy">Entries for the Study section, each followed by a comma.</param>
    public static Workspace Run(string name, string moreStudy = "")
    {
        var workspace = Copied(name);
        if (moreStudy != "")
        {
            var settings = File.ReadAllText(workspace["lapse.json"]);
            var studyOpens = settings.IndexOf(
                '{',
                settings.IndexOf("\"Study\"", StringComparison.Ordinal)
            );
            workspace.Configure(settings.Insert(studyOpens + 1, moreStudy));
        }

        workspace.Load(Directory.GetFiles(workspace.Root, "book.csv*").Single());
        workspace.Run();
        return workspace;
    }

    /// <summary>With the case's files, and nothing loaded.</summary>
    public static Workspace Copied(string name)
    {
        var workspace = new Workspace();
        var folder = Repository.File($"tests/LapsePipeline.Tests/Fixtures/figures/{name}");
        foreach (var file in Directory.GetFiles(folder))
            workspace.Write(Path.GetFileName(file), File.ReadAllBytes(file));
        return workspace;
    }
}
