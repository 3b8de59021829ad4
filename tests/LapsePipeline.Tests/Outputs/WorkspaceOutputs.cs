using LapsePipeline.Intake.Formats;
using LapsePipeline.Reporting;
using LapsePipeline.Results;

namespace LapsePipeline.Tests.Outputs;

/// <summary>A workspace's report and exported files, as a reader would get them.</summary>
internal static class WorkspaceOutputs
{
    /// <returns>The text of the latest run's report, which is left in report.html.</returns>
    public static string WriteReport(this Workspace workspace)
    {
        using var results = ResultStore.Require(workspace.Pipeline.Data);
        new Report(results, results.Latest()).Write(workspace["report.html"], default);
        return File.ReadAllText(workspace["report.html"]);
    }

    /// <summary>The rows that 'lapse predict FILE' prints.</summary>
    public static List<Dictionary<string, string>> Scores(
        this Workspace workspace,
        string file,
        params string[] flags
    )
    {
        var scoring = workspace.Lapse(["predict", file, .. flags]).Succeeded();
        return Repository.ReadCsv(workspace.Write("scores.csv", scoring.Output));
    }

    public static List<string[]> ReadExport(
        this Workspace workspace,
        string file,
        string sheet = null
    )
    {
        var table = TableFile.Find(workspace[file], new() { Sheet = sheet }, row =>
            row.Contains("run_id") ? 1 : 0
        );
        using var reader = table.Open();
        var rows = new List<string[]>();
        while (reader.Read())
            rows.Add(reader.Fields());

        return rows;
    }
}
