using LapsePipeline.Generation;

namespace LapsePipeline.Tests.Wide;

/// <summary>A generated book with further columns f0, f1 and so on, which are noise.</summary>
internal static class WideBook
{
    public static string Write(Workspace workspace, long policies, int columns, int levels)
    {
        var truth = new Simulation
        {
            Policies = policies,
            FirstMonth = new(2022, 1, 1),
            EntryMonths = 48,
        };
        return Write(workspace, truth, columns, levels);
    }

    public static string Write(Workspace workspace, Simulation truth, int columns, int levels)
    {
        var lines = File.ReadAllLines(workspace.Simulate("wide.csv", truth));
        var random = new Random(3);

        string Noise() => string.Concat(Names(columns).Select(_ => $",v{random.Next(levels)}"));

        var header = string.Join(',', [lines[0], .. Names(columns)]);
        File.WriteAllLines(workspace["wide.csv"], [header, .. lines[1..].Select(l => l + Noise())]);
        return workspace["wide.csv"];
    }

    /// <summary>An entry for the Study section.</summary>
    public static string Factors(int columns)
    {
        var factors = Names(columns).Select(name => $$"""{ "Name": "{{name}}" }""");
        return $""" "Factors": [{string.Join(", ", factors)}] """;
    }

    /// <summary>Of the latest run, in every table.</summary>
    public static long RowsStored(Workspace workspace) =>
        Results.ResultTables.All.Sum(table =>
            workspace.One<long>($"SELECT count(*) FROM latest_{table.Name}")
        );

    private static IEnumerable<string> Names(int columns) =>
        Enumerable.Range(0, columns).Select(column => $"f{column}");
}
