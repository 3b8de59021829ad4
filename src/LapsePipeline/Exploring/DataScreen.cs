using LapsePipeline.Deriving.Rows;
using LapsePipeline.Reporting.Views;
using LapsePipeline.Results;
using LapsePipeline.Running;
using LapsePipeline.Settings;
using LapsePipeline.Store;
using LapsePipeline.Store.Loads;

namespace LapsePipeline.Exploring;

/// <summary>The loads and what each changed, the warnings, and the runs.</summary>
internal static class DataScreen
{
    private const int MostListed = 100;

    public static Screen Of(Pipeline pipeline)
    {
        var hasStore =
            pipeline.Settings.Source.Kind == SourceKind.Local && pipeline.Data.CanReadPolicies();
        using var store = hasStore ? PolicyStore.OpenExisting(pipeline.Data) : null;
        using var results = ResultStore.OpenExisting(pipeline.Data);
        var latest = results?.Latest();
        Panel?[] panels =
        [
            store is null ? null : Loads(store),
            latest is null || results is null ? null : Warnings(results, latest),
            results is null ? null : Runs(results),
        ];

        string? notice = (store, latest) switch
        {
            (null, null) =>
                "There is nothing to show yet. Load an extract and run it, with 'lapse run FILE'.",
            (null, _) =>
                "No loads are listed: the policies are in a warehouse, or this user cannot read them.",
            (_, null) => "No run has succeeded yet. Start one with 'lapse run'.",
            _ => null,
        };
        return new Screen("Data")
        {
            Notices = notice is null ? [] : [notice],
            Panels = [.. panels.OfType<Panel>()],
        };
    }

    // The text of a load's warning may quote a policy, so only its code is given.
    private static Panel Loads(PolicyStore store)
    {
        static string[] Cells(LoadReport load) =>
            [
                $"{load.LoadId}",
                Path.GetFileName(load.File),
                Json.Name(load.Status),
                load.AsAt ?? "",
                string.Join(
                    ", ",
                    (load.RefusedAs ?? []).Union(load.Warnings.Select(warning => warning.Code))
                ),
                .. new[]
                {
                    load.New,
                    load.Changed,
                    load.Removed,
                    load.Rejected,
                    load.Policies,
                }.Select(count => $"{count:N0}"),
            ];

        return new Panel
        {
            Title = "Loads",
            Explanation = "The newest first. 'lapse rejects' lists the rows that were set aside.",
            OpenTable = new Table
            {
                Headings =
                [
                    "Load",
                    "File",
                    "Status",
                    "As at",
                    "Warnings",
                    "New",
                    "Changed",
                    "Removed",
                    "Rejected",
                    "Policies after",
                ],
                Rows = store.Loads.Newest(MostListed).ConvertAll(Cells),
                TextColumns = 5,
            },
        };
    }

    private static Panel Warnings(ResultStore results, Run run)
    {
        var warnings = results.Rows<WarningRow>(run.RunId);
        var table = new Table
        {
            Headings = ["Segment", "Code", "Warning"],
            Rows =
            [
                .. warnings
                    .Take(MostListed)
                    .Select(string[] (warning) => [warning.Segment, warning.Code, warning.Message]),
            ],
            TextColumns = 3,
        };
        return new Panel
        {
            Title = $"Warnings of run {run.RunId}",
            Explanation = warnings.Count switch
            {
                0 => "There are none.",
                > MostListed => $"The first {MostListed} of {warnings.Count:N0}. "
                    + "The table run_warnings has them all.",
                _ => null,
            },
            OpenTable = warnings.Count > 0 ? table : null,
        };
    }

    private static Panel Runs(ResultStore results)
    {
        static string[] Cells(Run run) =>
            [
                $"{run.RunId}",
                run.CutOff,
                run switch
                {
                    { IsWithdrawn: true } => "withdrawn",
                    { IsHeld: true } => "held",
                    _ => Json.Name(run.Status),
                },
                run.StartedBy,
                run.StartedAt,
                $"{run.LastLoadId}",
            ];

        return new Panel
        {
            Title = "Runs",
            OpenTable = new Table
            {
                Headings = ["Run", "Cut-off", "Status", "Started by", "Started at", "After load"],
                Rows = results.NewestRuns(MostListed).ConvertAll(Cells),
                TextColumns = 5,
            },
        };
    }
}
