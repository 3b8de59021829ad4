using LapsePipeline.Deriving.Rows;
using LapsePipeline.Generation;
using LapsePipeline.Results;

namespace LapsePipeline.Tests.Store;

public class DefaultRunTests
{
    private static readonly Simulation Uneven = new()
    {
        Policies = 20_000,
        RenewalShare = 0.4,
        LevelSpread = 0.2,
        OtherExitRate = 0.02,
    };

    [Fact]
    [Trait("Category", "Slow")]
    public void A_run_with_a_flexible_curve_and_a_calendar_is_reproduced_to_the_last_bit()
    {
        using var workspace = new Workspace();
        workspace.Load(workspace.Simulate("book.csv", Uneven));
        workspace.Run("2025-06-17");

        var chosen = workspace.Rows<ModelRow>().Single(row => row.IsChosen);
        Assert.Equal("flexible", chosen.Key.Distribution);
        Assert.NotEmpty(workspace.Rows<CalendarEffectRow>());
        Assert.NotEmpty(workspace.Rows<TrackRecordRow>());

        var report = workspace.Lapse("reproduce", "1", "--json").Json;
        Assert.True(report.GetProperty("agrees").GetBoolean());
        Assert.Empty(report.GetProperty("corrections").EnumerateArray());

        // That command allows for rounding, so another process also stores the run again.
        workspace.Lapse("run", "--cut-off", "2025-06-17", "--force").Succeeded();
        using var results = ResultStore.Require(workspace.Pipeline.Data);
        foreach (var table in ResultTables.All)
            Assert.Equal(
                results.Rows(table, runId: 1).Select(table.Map.Values),
                results.Rows(table, runId: 2).Select(table.Map.Values)
            );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Flexible_curves_come_back_from_their_snapshots_in_thick_and_thin_segments()
    {
        using var workspace = new Workspace(
            """{ "Study": { "SegmentBy": ["branch"], "Distributions": ["flexible"] } }"""
        );
        var lines = File.ReadAllLines(workspace.Simulate("book.csv", Uneven));
        var rows = lines.Skip(1).Select((line, i) => line + (i % 50 == 0 ? ",thin" : ",thick"));
        workspace.LoadText(string.Join('\n', rows.Prepend($"{lines[0]},branch")));
        var run = workspace.Run().Run;

        using var results = ResultStore.Require(workspace.Pipeline.Data);
        var stored = new StoredModels(results, run);
        var models = workspace
            .Rows<ModelRow>()
            .ToDictionary(row => row.Key, row => stored.Restore(row.Key));
        var indices = workspace.Rows<IndexRow>().FindAll(row => row.Month == 24);

        Assert.Equal(3 * 4, models.Count);
        Assert.NotEmpty(indices);
        foreach (var row in indices)
        {
            var index = models[row.Key].CurveOf(row.RiskGroup).Index(24);
            Near.Relative(row.LapseIndex.Upper.Value, index.Upper, 1e-6);
        }
    }
}
