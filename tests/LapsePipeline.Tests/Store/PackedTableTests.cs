using LapsePipeline.Deriving.Rows;
using LapsePipeline.Intake;
using LapsePipeline.Operations;
using LapsePipeline.Reporting.Exports;
using LapsePipeline.Results;
using LapsePipeline.Tests.Platform;
using SQLitePCL;

namespace LapsePipeline.Tests.Store;

/// <summary>The large tables of results.db, which are views over packed rows.</summary>
public class PackedTableTests
{
    [Theory]
    [InlineData("release-1.0.0.zip")]
    [InlineData("release-1.1.0.zip")]
    [Trait("Category", "Slow")]
    public void Every_released_table_and_view_keeps_its_rows_and_declared_types(string release)
    {
        using var workspace = Workspace.Unzipped(release);
        var names = workspace.Query<string>(
            "SELECT name FROM sqlite_schema WHERE type IN ('table', 'view')"
        );
        List<string> Contents(string name, int columnCount)
        {
            var columns = workspace.Query<(string Name, string Type)>(
                $"SELECT name, type FROM pragma_table_info('{name}') LIMIT {columnCount}"
            );
            var values = string.Join(
                " || ',' || ",
                columns.Select(column => $"quote({column.Name})")
            );
            return
            [
                .. columns.Select(column => $"{column}"),
                .. workspace.Query<string>($"SELECT {values} FROM {name} ORDER BY 1"),
            ];
        }

        var widths = names.ConvertAll(name =>
            workspace.One<int>($"SELECT count(*) FROM pragma_table_info('{name}')")
        );
        var before = names.Zip(widths, Contents).ToList();

        ResultStore.Require(workspace.Pipeline.Data).Dispose();

        Assert.Equal(
            "view",
            workspace.One<string>("SELECT type FROM sqlite_schema WHERE name = 'indices'")
        );
        Assert.Equal(before, names.Zip(widths, Contents));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Runs_share_the_rows_that_have_not_changed_and_keep_them_when_another_is_pruned()
    {
        using var workspace = new Workspace(MonthlyBook.Settings());
        workspace.LoadText(MonthlyBook.Whole(12));
        long Stored() => workspace.One<long>("SELECT count(*) FROM packed_grouped_counts");
        workspace.Run("2025-11-30");
        var ofOneRun = Stored();

        workspace.Run("2025-11-30", force: true);
        Assert.Equal(ofOneRun, Stored());
        workspace.Run("2025-12-31");
        Assert.InRange(Stored(), ofOneRun + 1, 1.3 * ofOneRun);

        workspace.Configure(MonthlyBook.Settings("\"KeepRuns\": 1,"));
        var last = workspace.Run("2025-12-31", force: true).Run;

        AssertNoLooseRows(workspace);
        using var results = ResultStore.Require(workspace.Pipeline.Data);
        Assert.True(Reproduction.Check(workspace.Pipeline.Data, results, last, default).Agrees);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_large_run_is_written_beside_readers_unseen_and_what_a_failed_one_left_is_cleared()
    {
        const string planted = "SELECT count(*) FROM monthly_counts WHERE segment = 'planted'";
        using var workspace = Operations.SmallBook.Run();
        using (var results = ResultStore.Require(workspace.Pipeline.Data))
        {
            var ledger = new RunLedger(results, workspace.Settings().Worker, workspace.Clock, _ =>
            { });
            var run = ledger.Start(new Run { CutOff = "2001-04-15" }, default);
            using var staged = ledger.Stage(workspace.Pipeline.Data.Staging, default);
            staged.Add(PlantedRows(250_000));

            using var reader = workspace.Open();
            Assert.Equal(raw.SQLITE_OK, raw.sqlite3_exec(reader.Handle, planted));
            Assert.Equal(0, reader.ExecuteScalar<int>(planted));
            Assert.InRange(
                reader.ExecuteScalar<int>("SELECT count(*) FROM packed_monthly_counts"),
                150_000,
                250_000
            );
            ledger.Fail(run.RunId, "Planted fault.", default);
        }

        workspace.Run();
        Assert.InRange(workspace.One<int>("SELECT count(*) FROM packed_monthly_counts"), 1, 1_000);

        new Compaction(workspace.Pipeline, _ => { }, default).Run();
        Assert.Empty(workspace.Query<string>("SELECT label FROM labels WHERE label = 'planted'"));
    }

    [Fact]
    public void A_run_whose_rows_another_program_has_deleted_is_not_stored()
    {
        using var workspace = Operations.SmallBook.Run();
        var data = workspace.Pipeline.Data;
        using var results = ResultStore.Require(data);
        var ledger = new RunLedger(results, workspace.Settings().Worker, workspace.Clock, _ => { });
        var run = ledger.Start(new Run { CutOff = "2030-01-31" }, default);
        using var staged = ledger.Stage(data.Staging, default);
        staged.Add(PlantedRows(100_000));

        // Without the writer's lock, this takes the rows so far for those of a failed run.
        new Compaction(workspace.Pipeline, _ => { }, default).Run();

        var fault = Assert.Throws<LapseException>(() =>
            ledger.Finish(run, staged, [], withdrawsLater: false, default)
        );
        Assert.Contains("Another program changed", fault.Message);
        Assert.Equal(1, workspace.One<int>("SELECT run_id FROM latest_runs"));
    }

    [Fact]
    public void A_reader_whose_run_is_pruned_is_told_so_and_gets_no_empty_table()
    {
        using var workspace = Operations.SmallBook.Run(""" "KeepRuns": 1 """);
        using var results = ResultStore.Require(workspace.Pipeline.Data);
        var run = results.Succeeded(runId: null);

        workspace.Run(force: true);

        var exporter = new Exporter(results, run.RunId, default);
        Assert.All(["runs", "lifetimes", "indices"], table =>
        {
            var file = workspace[$"{table}.csv"];
            var fault = Assert.Throws<LapseException>(() =>
                exporter.Export([table], ExportFormat.Csv, file)
            );
            Assert.Equal(ExitCode.Busy, fault.Code);
            Assert.False(File.Exists(file));
        });
        Assert.Throws<LapseException>(() => results.Rows<AssumptionRow>(run.RunId));
    }

    [Fact]
    public void A_first_load_without_the_log_is_whole_and_leaves_the_log_on()
    {
        using var direct = new Workspace();
        using var logged = new Workspace();

        direct.LoadText(MonthlyBook.Whole(12), new LoadOptions { RowsToWriteDirectly = 1 });
        logged.LoadText(MonthlyBook.Whole(12));

        Assert.Equal(logged.Book(), direct.Book());
        Assert.Equal(["wal"], direct.Query<string>("PRAGMA journal_mode", "data/policies.db"));

        // As a kill in the middle would leave it.
        direct.Query<string>("PRAGMA journal_mode = DELETE", "data/policies.db");
        direct.LoadText(MonthlyBook.Whole(13));
        Assert.Equal(["wal"], direct.Query<string>("PRAGMA journal_mode", "data/policies.db"));
    }

    private static IEnumerable<MonthlyCountRow> PlantedRows(int count) =>
        Enumerable
            .Range(0, count)
            .Select(month => new MonthlyCountRow
            {
                Segment = "planted",
                RiskGroup = "planted",
                FromMonth = month,
                AtRisk = 1,
                Lapses = 0,
                OtherExits = 0,
                Exposed = 1,
            });

    private static void AssertNoLooseRows(Workspace workspace)
    {
        foreach (var table in ResultTables.All.Where(table => table.IsPacked))
        {
            var inParts =
                $"SELECT count(DISTINCT row_id) FROM parts JOIN packed_{table.Name} ON row_id BETWEEN first_row AND last_row WHERE result_table = '{table.Name}'";
            Assert.Equal(
                workspace.One<int>(inParts),
                workspace.One<int>($"SELECT count(*) FROM packed_{table.Name}")
            );
        }
    }
}
