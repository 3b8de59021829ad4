using LapsePipeline.Reporting.Policies;

namespace LapsePipeline.Worker.Terminal;

/// <summary>
/// A policy's history: the loads and reverts that touched it, and its dated values.
/// </summary>
internal static class PolicyView
{
    public static void Print(Output output, PolicyHistory policy)
    {
        var standing = policy.IsInBook ? "" : ", no longer in the book";
        output.Heading($"Policy {Quoted(policy.PolicyId)}{standing}");

        // The first event adds the policy, and so has values.
        List<string> columns = [.. policy.History[0].Values?.Keys.AsEnumerable() ?? []];
        string[] headings = ["By", "File", "Loaded", "Change", .. columns.Select(OnOneLine)];
        var rows = policy.History.Select(happened => Cells(happened, columns));
        output.Table(headings, rows, textColumns: headings.Length);
        output.Line();
        if (policy.Timeline.Count > 1)
            PrintTimeline(output, policy.Timeline);
    }

    public static void PrintNotFound(Output output, IEnumerable<string> ids)
    {
        foreach (var id in ids)
            output.Warning($"No policy {Quoted(id)} was found.");
    }

    public static string Quoted(string id) => $"'{OnOneLine(id)}'";

    public static string Cause(long? loadId, bool isRevert) =>
        isRevert ? $"revert of load {loadId}" : $"load {loadId}";

    private static void PrintTimeline(Output output, IReadOnlyList<DatedValues> timeline)
    {
        string[] headings = ["Values from", .. timeline[0].Values.Keys.Select(OnOneLine)];
        var rows = timeline.Select(
            string[] (dated) =>
                [dated.From ?? "", .. dated.Values.Values.Select(value => $"{value}")]
        );
        output.Table(headings, rows, textColumns: headings.Length);
        output.Line();
    }

    private static string OnOneLine(string text) => Figures.Printable(text).ReplaceLineEndings(" ");

    private static string[] Cells(PolicyEvent happened, List<string> columns) =>
        [
            Cause(happened.LoadId, happened.IsRevert),
            Path.GetFileName(happened.File) ?? "",
            happened.LoadedAt ?? "",
            Json.Name(happened.Change),
            .. columns.Select(column => $"{happened.Values?[column]}"),
        ];
}
