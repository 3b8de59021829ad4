using LapsePipeline.Tests.Cycle;

namespace LapsePipeline.Tests.Platform;

/// <summary>A generated book's extracts for the month ends of 2025, under a study that takes no time.</summary>
internal static class MonthlyBook
{
    private static readonly MonthlyExtracts Extracts = new(
        CycleCase
            .Lines("november")
            .Skip(1)
            .Select(line => line.Split(','))
            .Select(string[] (row) => [row[0], row[1], row[3], row[2], row[5]])
    );

    /// <param name="worker">Entries for the Worker section, each followed by a comma.</param>
    /// <param name="more">Further sections.</param>
    public static string Settings(string worker = "", string more = "") =>
        $$"""
            {
              "Worker": { {{worker}} "SettleSeconds": 0, "HoldOn": ["omitted_in_force"] },
              "Study": { "Factors": [{ "Name": "kind" }], "Distributions": ["weibull"] },
              {{more}}
            }
            """;

    public static List<string> Rows(int month) =>
        Extracts.RowsAt(new DateOnly(2025, 1, 1).AddMonths(month).AddDays(-1));

    public static string Text(IEnumerable<string> rows) =>
        CycleCase.Text([MonthlyExtracts.Header, .. rows]);

    public static string Whole(int month) => Text(Rows(month));

    /// <summary>It lacks one row in five, so it loads and its run is held.</summary>
    public static string Thinned(int month) => Text(Rows(month).Where((_, row) => row % 5 != 0));

    public static string LapsesAsDeaths(int month) => Whole(month).Replace("Lapsed", "Death");

    public static void Drop(this Workspace workspace, string name, string text) =>
        WholeFile.WriteText(workspace[$"inbox/{name}"], text);

    public static List<long> ShownRun(this Workspace workspace) =>
        workspace.Query<long>("SELECT run_id FROM latest_runs");

    public static List<string> StatusCodes(this Workspace workspace) =>
        [
            .. LapsePipeline
                .Operations.StatusReport.Read(workspace.Settings(), workspace.Clock)
                .Warnings.Select(warning => warning.Code),
        ];
}
